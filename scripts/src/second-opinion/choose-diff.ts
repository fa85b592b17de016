import { WavegateError } from "../errors/wavegate-error.ts";
import { defaultBranch } from "../git/default-branch.ts";
import { changedPaths } from "../git/diff.ts";
import { git, gitIfAny } from "../git/git.ts";
import { resolveRevision } from "../git/refs.ts";
import { snapshotTree } from "../git/snapshot.ts";

/** Two commits or trees, and the changes between them in words. */
export interface ChosenDiff {
  from: string;
  to: string;
  about: string;
}

async function commitOf(root: string, ref: string): Promise<string> {
  const commit = await resolveRevision(root, `${ref || "HEAD"}^{commit}`);
  if (commit) return commit;
  throw new WavegateError("bad-ref", `"${ref}" is no commit of this repository.`, {
    hint: "Give a branch, a commit or a range such as main..topic. It may need a git fetch.",
  });
}

const forkPoint = async (root: string, one: string, other: string): Promise<string> =>
  (await gitIfAny(root, ["merge-base", one, other])) ?? one;

/** What `wavegate review [<ref>]` is about. */
export async function chooseDiff(root: string, ref: string | undefined): Promise<ChosenDiff> {
  const [, left = "", dots, right = ""] = /^(.*?)(\.{2,3})(.*)$/.exec(ref ?? "") ?? [];
  if (ref && dots) {
    const [base, to] = [await commitOf(root, left), await commitOf(root, right)];
    return { from: await forkPoint(root, base, to), to, about: `the changes of ${ref}` };
  }

  const [head, now] = [await commitOf(root, "HEAD"), await snapshotTree(root)];
  if (ref === undefined) return { from: head, to: now, about: "the uncommitted changes" };

  const named = await commitOf(root, ref);
  const from = await forkPoint(root, head, named);
  const isBase = from === named || ref.split("/").at(-1) === (await defaultBranch(root));
  if (!isBase) return { from, to: named, about: `the changes of ${ref}` };
  if (named !== head || (await changedPaths(root, head, now)).length > 0) {
    return { from, to: now, about: `the changes since ${ref}` };
  }

  const empty = (): Promise<string> => git(root, ["mktree"], { input: "" });
  const parent = (await resolveRevision(root, `${head}^`)) ?? (await empty());
  return { from: parent, to: head, about: "the last commit" };
}
