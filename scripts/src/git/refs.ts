import { gitIfAny } from "./git.ts";

/** The object id of a revision, or undefined where there is no such thing. */
export function resolveRevision(root: string, revision: string): Promise<string | undefined> {
  return gitIfAny(root, ["rev-parse", "--verify", "--quiet", "--end-of-options", revision]);
}

/** Undefined on a detached HEAD. */
export function currentBranch(root: string): Promise<string | undefined> {
  return gitIfAny(root, ["symbolic-ref", "--quiet", "--short", "HEAD"]);
}
