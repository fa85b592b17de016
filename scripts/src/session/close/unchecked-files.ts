import { closeOf } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths } from "../../git/diff.ts";
import { treeReader } from "../../git/entries.ts";
import type { SessionChanges } from "./session-changes.ts";

/**
 * Files that were never committed and are gone again, as when each run of a check replaces its
 * output under a new name.
 */
async function scratchFiles(
  root: string,
  { pinned }: SessionState,
  { now }: SessionChanges,
  moved: string[],
): Promise<Set<string>> {
  const read = treeReader(root);
  const gone = new Set<string>();
  for (const path of moved) {
    if (!(await read(now, path)) && !(await read(pinned.head, path))) gone.add(path);
  }
  return gone;
}

/** The files that the commit would hold and that differ from what the checks ran on. */
export async function uncheckedFiles(
  root: string,
  state: SessionState,
  changes: SessionChanges,
): Promise<string[]> {
  const { inspection, recheck, gate } = state.checkpoint;
  if (!inspection || !recheck) return changes.files;

  // A gate run has no tree if something else, such as another session, wrote while it ran.
  const gated = gate?.tree ?? recheck.tree;

  // An acceptance may rewrite its own output on every run. So once the checks have been repeated,
  // only changes since the gate count.
  const isRepeat = (closeOf(state)?.reruns ?? 0) > 0;
  const checkedTrees = new Set(isRepeat ? [gated] : [gated, recheck.tree, inspection.tree]);
  const diffs = [...checkedTrees].map((tree) => changedPaths(root, tree, changes.now));
  const moved = (await Promise.all(diffs)).flat();

  const scanned = new Set(inspection.files);
  const own = new Set(changes.files);
  const outside = new Set(changes.uncommitted);
  const scratch = gate?.tree === null ? await scratchFiles(root, state, changes, moved) : new Set();

  // A file that is not the session's can matter too: one that came with a pull or the user's own
  // commit is part of the content that the trailer names.
  const mattersToCommit = (path: string): boolean =>
    own.has(path) || scanned.has(path) || !(outside.has(path) || scratch.has(path));
  const neverScanned = changes.files.filter((path) => !scanned.has(path));

  return [...new Set([...moved.filter(mattersToCommit), ...neverScanned])];
}
