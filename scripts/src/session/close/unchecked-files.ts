import { closeOf } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths } from "../../git/diff.ts";
import { treeReader } from "../../git/entries.ts";
import type { Share } from "./session-entries.ts";

/** Files that were never committed and are gone again, as when each run of a check replaces its output under a new name. */
async function scratchFiles(
  root: string,
  { pinned }: SessionState,
  { now }: Share,
  moved: string[],
): Promise<Set<string>> {
  const read = treeReader(root);
  const gone = new Set<string>();
  for (const path of moved) {
    if (!(await read(now, path)) && !(await read(pinned.head, path))) gone.add(path);
  }
  return gone;
}

/** What the commit would hold that is not, byte for byte, what the checks ran on. */
export async function uncheckedFiles(
  root: string,
  state: SessionState,
  share: Share,
): Promise<string[]> {
  const { inspection, recheck, gate } = state.checkpoint;
  if (!inspection || !recheck) return share.files;

  // A gate names no tree where something else, such as another session, wrote while it ran.
  const gated = gate?.tree ?? recheck.tree;
  // An acceptance may rewrite its own output on every run, so a change before the gate costs one more round only.
  const seen = new Set(closeOf(state)?.moves ? [gated] : [gated, recheck.tree, inspection.tree]);
  const moved = (
    await Promise.all([...seen].map((tree) => changedPaths(root, tree, share.now)))
  ).flat();
  const scanned = new Set(inspection.files);
  const own = new Set(share.files);
  const outside = new Set(share.uncommitted);
  const passing = gate?.tree === null ? await scratchFiles(root, state, share, moved) : new Set();

  // A file that arrived with a pull or the user's own commit is part of the content that the trailer names.
  const counts = (path: string): boolean =>
    own.has(path) || scanned.has(path) || !(outside.has(path) || passing.has(path));
  return [
    ...new Set([...moved.filter(counts), ...share.files.filter((path) => !scanned.has(path))]),
  ];
}
