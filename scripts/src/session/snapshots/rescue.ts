import type { Rescued } from "../../engine/events.ts";
import { allTasks, tasksIn, userFileMatcher } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import type { TreeEntry } from "../../git/diff.ts";
import { isSubmoduleEntry } from "../../git/diff.ts";
import { treeReader } from "../../git/entries.ts";
import { gitBytes } from "../../git/git.ts";
import { storeRawFiles } from "../../git/raw-files.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { overlayTree } from "../../git/trees.ts";
import { readOriginals } from "./originals.ts";
import { KEPT, saveSnapshot } from "./snapshots.ts";

/** How often each line that is not blank occurs in a file. */
async function countLines(
  root: string,
  entry: TreeEntry | undefined,
): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  if (!entry || isSubmoduleEntry(entry)) return counts;

  const bytes = await gitBytes(root, ["cat-file", "blob", entry.id]);
  for (const line of bytes.toString("latin1").split("\n")) {
    if (line.trim()) counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  return counts;
}

/** The ignored files that no longer are as they were before the first task that held them. */
async function overwrittenIgnoredFiles(
  root: string,
  state: SessionState,
): Promise<Map<string, TreeEntry | undefined>> {
  const latestFirst = allTasks(state)
    .filter(({ start, task }) => start && task.writes.length > 0)
    .sort((a, b) => (b.start?.entry ?? 0) - (a.start?.entry ?? 0));
  const saved = await Promise.all(latestFirst.map((entry) => readOriginals(root, state, entry)));
  const originals = new Map(saved.flatMap(({ ignored }) => [...ignored]));
  const current = await storeRawFiles(root, [...originals.keys()]);
  return new Map([...originals].filter(([path, { id }]) => current.get(path)?.id !== id));
}

/**
 * An agent may overwrite lines that the user had not committed, in a file within its paths. The
 * session's snapshots are then the only copy of those lines, so this saves them in one that is
 * kept.
 */
export async function rescueUserChanges(
  root: string,
  state: SessionState,
  files: readonly string[],
): Promise<Rescued | undefined> {
  const { pinned, ownership } = state;
  const written = new Set([
    ...files,
    ...tasksIn(state, "passed").flatMap(({ changed }) => changed),
  ]);
  const shared = [...written].filter(userFileMatcher(state));
  const lost = await overwrittenIgnoredFiles(root, state);
  if (shared.length === 0 && lost.size === 0) return undefined;

  const read = treeReader(root);
  const now = await snapshotTree(root);

  for (const path of shared) {
    const version = await read(ownership.userVersions.get(path) ?? pinned.tree, path);
    const committed = await countLines(root, await read(pinned.head, path));
    const current = await countLines(root, await read(now, path));
    const isLost = ([line, times]: [string, number]): boolean =>
      times > (committed.get(line) ?? 0) && times > (current.get(line) ?? 0);
    if ([...(await countLines(root, version))].some(isLost)) lost.set(path, version);
  }

  if (lost.size === 0) return undefined;

  const tree = await overlayTree(root, now, lost);
  const snapshot = await saveSnapshot(root, KEPT, `${pinned.id}-your-changes`, tree);
  return { snapshot, files: [...lost.keys()] };
}
