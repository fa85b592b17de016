import { realpathSync } from "node:fs";
import { join, relative } from "node:path";
import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { changedPaths } from "../git/diff.ts";
import { type Fingerprint, fingerprint } from "../git/fingerprint.ts";
import { git, gitFields, gitIfAny } from "../git/git.ts";
import { resolveRevision } from "../git/refs.ts";
import { findRepoRoot, isRecordPath } from "../store/layout.ts";
import { forwardSlashes } from "../text/slashes.ts";
import { inCi } from "./in-ci.ts";

/** The repository around a project, as it stood before the checks ran. */
export interface WorkingTree extends Fingerprint {
  repo: string;
  /** What changes are measured from; undefined where no ref was given. */
  base: { id: string; isCommit: boolean } | undefined;
  /** The last commit, where no ref was given. */
  head: string | undefined;
}

/**
 * The base where git shows no merge base. In a shallow clone the history may only be cut off, and
 * comparing with the ref itself would blame this branch for all that the ref has gained.
 */
async function withoutForkPoint(repo: string, since: string, commit: string): Promise<string> {
  const { fetchForkPoint, isShallow, parentsOfHead } = await import("./ci-base.ts");
  if (!(await isShallow(repo)) || (await parentsOfHead(repo)).includes(commit)) return commit;

  const forkPoint = inCi() ? await fetchForkPoint(repo, commit) : undefined;
  if (forkPoint) return forkPoint;
  throw new WavegateError(
    "unknown-ref",
    `This shallow clone does not show where HEAD left "${since}".`,
    {
      hint: "Fetch the history: git fetch --unshallow",
    },
  );
}

async function resolveBase(repo: string, since: string): Promise<WorkingTree["base"]> {
  // Prefer the merge base: commits that the ref gained after our branch left it are not our
  // changes.
  const forkPoint = await gitIfAny(repo, ["merge-base", "--end-of-options", since, "HEAD"]);
  if (forkPoint) return { id: forkPoint, isCommit: true };

  const id = await resolveRevision(repo, since);
  const commit = id && (await resolveRevision(repo, `${id}^{commit}`));
  if (commit) return { id: await withoutForkPoint(repo, since, commit), isCommit: true };

  const tree = id && (await resolveRevision(repo, `${id}^{tree}`));
  if (tree) return { id: tree, isCommit: false };

  throw new WavegateError(
    "unknown-ref",
    `"${since}" is not a commit, branch or tag of this repository.`,
    { hint: "Check its spelling. A shallow clone in CI may lack it: fetch the whole history." },
  );
}

/**
 * The working tree, or a sentence that says why git cannot read it. If `since` is given, that is
 * thrown as an error instead.
 */
export async function openWorkingTree(
  root: string,
  since: string | undefined,
): Promise<WorkingTree | string> {
  const repo = findRepoRoot(root);
  if (repo === undefined) {
    if (since === undefined) return "This is not a git repository.";
    throw new WavegateError(
      "unknown-ref",
      `"${since}" cannot be found: ${root} is not in a git repository.`,
      { hint: "Leave the ref out, or run the gate in a clone." },
    );
  }

  try {
    const [snapshot, base, head] = await Promise.all([
      fingerprint(repo),
      since === undefined ? undefined : resolveBase(repo, since),
      since === undefined ? resolveRevision(repo, "HEAD") : undefined,
    ]);
    return { ...snapshot, repo, base, head };
  } catch (cause) {
    if (since !== undefined || !(cause instanceof WavegateError)) throw cause;
    return messageOf(cause);
  }
}

/** What added lines are counted from: the ref, else the last commit, else the empty tree. */
export async function scanBase({ repo, base, head }: WorkingTree): Promise<string> {
  return base?.id ?? head ?? git(repo, ["mktree"], { input: "" });
}

/** Makes repository paths relative to the project, which may be a subfolder of the repository. */
export function inProject(root: string, { repo }: WorkingTree): (path: string) => string {
  const project = realpathSync.native(root);
  return (path) => (project === repo ? path : forwardSlashes(relative(project, join(repo, path))));
}

/**
 * The files that are staged, unstaged, untracked or committed since the ref. Undefined if no ref
 * was given.
 */
export async function changedFiles(
  root: string,
  working: WorkingTree,
): Promise<string[] | undefined> {
  const { repo, base, tree } = working;
  if (!base) return undefined;

  const [differing, staged] = await Promise.all([
    changedPaths(repo, base.id, tree),
    base.isCommit ? gitFields(repo, ["diff", "--cached", "--name-only", "--no-renames", "-z"]) : [],
  ]);
  const files = new Set([
    ...differing,
    ...staged.filter((path) => !isRecordPath(path)),
    ...working.unsettled,
  ]);

  return [...files].map(inProject(root, working));
}
