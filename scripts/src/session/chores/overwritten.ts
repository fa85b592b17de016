import type { SessionEvent } from "../../engine/events.ts";
import { expectedVersions } from "../../engine/ownership.ts";
import type { FileVersion } from "../../engine/question.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths, type TreeEntry } from "../../git/diff.ts";
import { treeReader } from "../../git/entries.ts";
import { restoreFiles } from "../../git/restore-files.ts";
import { keepWorkingTree } from "../snapshots/snapshots.ts";

/** The passed tasks' files that changed while other agents ran, each with its expected version. */
export async function findOverwritten(
  root: string,
  state: SessionState,
  now: string,
): Promise<FileVersion[]> {
  if (!state.agentsBegan) return [];

  // Many files share a tree, so each tree is compared with the current one only once.
  const changedSince = new Map([[now, new Set<string>()]]);
  const found: FileVersion[] = [];
  for (const [path, tree] of expectedVersions(state, state.agentsBegan)) {
    const changed = changedSince.get(tree) ?? new Set(await changedPaths(root, tree, now));
    changedSince.set(tree, changed);
    if (changed.has(path)) found.push({ path, tree });
  }

  if (found.length === 0) return [];

  // A change that came with a commit or a merge was not made by an agent.
  const committed = new Set(await changedPaths(root, state.pinned.head, "HEAD"));
  const uncommitted = new Set(await changedPaths(root, "HEAD", now));
  return found.filter(({ path }) => uncommitted.has(path) || !committed.has(path));
}

/** Saves the working tree in a snapshot, then restores the versions that the user chose. */
export async function putBack(root: string, { undoing }: SessionState): Promise<SessionEvent[]> {
  const { name: snapshot } = await keepWorkingTree(root, "before-undo");

  const read = treeReader(root);
  const entries = new Map<string, TreeEntry | undefined>();
  for (const { path, tree } of undoing) entries.set(path, await read(tree, path));
  await restoreFiles(root, entries);
  return [{ type: "files-put-back", snapshot }];
}
