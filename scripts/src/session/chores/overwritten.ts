import type { SessionEvent } from "../../engine/events.ts";
import { sealedFiles } from "../../engine/ownership.ts";
import type { Version } from "../../engine/question.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths, type TreeEntry } from "../../git/diff.ts";
import { treeReader } from "../../git/entries.ts";
import { restoreFiles } from "../../git/restore-files.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { keepSnapshot } from "../snapshots/snapshots.ts";

/** The finished files that changed while agents ran, each with the version that it should have. */
export async function findOverwritten(
  root: string,
  state: SessionState,
  now: string,
): Promise<Version[]> {
  if (!state.agentsBegan) return [];

  const changedSince = new Map([[now, new Set<string>()]]);
  const found: Version[] = [];
  for (const [path, tree] of sealedFiles(state, state.agentsBegan)) {
    const changed = changedSince.get(tree) ?? new Set(await changedPaths(root, tree, now));
    changedSince.set(tree, changed);
    if (changed.has(path)) found.push({ path, tree });
  }

  if (found.length === 0) return [];

  // What a commit or a merge has brought is no agent's doing.
  const committed = new Set(await changedPaths(root, state.pinned.head, "HEAD"));
  const uncommitted = new Set(await changedPaths(root, "HEAD", now));
  return found.filter(({ path }) => uncommitted.has(path) || !committed.has(path));
}

/** Keeps the files as they are in a snapshot, then gives them the versions that the user chose. */
export async function putBack(root: string, { undoing }: SessionState): Promise<SessionEvent[]> {
  const snapshot = await keepSnapshot(root, "before-undo", await snapshotTree(root));
  const read = treeReader(root);
  const entries = new Map<string, TreeEntry | undefined>();
  for (const { path, tree } of undoing) entries.set(path, await read(tree, path));
  await restoreFiles(root, entries);
  return [{ type: "files-put-back", snapshot }];
}
