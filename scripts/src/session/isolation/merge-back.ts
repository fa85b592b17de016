import { existsSync } from "node:fs";
import { conflictTask } from "../../engine/engine-tasks.ts";
import type { SessionEvent } from "../../engine/events.ts";
import type { SessionState } from "../../engine/state.ts";
import type { TreeEntry } from "../../git/diff.ts";
import { treeReader } from "../../git/entries.ts";
import { largeUntrackedFiles } from "../../git/large-files.ts";
import { mergeEntry } from "../../git/merge-entry.ts";
import { blockedByLargeFiles, restoreFiles } from "../../git/restore-files.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { changesIn, removeWorktree } from "./worktrees.ts";

/**
 * Brings a task's in-scope changes from its worktree into the project. The worktree is removed only
 * if all of its changes were merged. Safe to repeat.
 */
export async function mergeBack(
  root: string,
  state: SessionState,
  id: string,
): Promise<SessionEvent[]> {
  const entry = state.tasks.get(id);
  if (!entry?.worktree) return [];

  const { task, worktree, status } = entry;
  const { config, ignoreCase } = state.pinned;
  const isHeld = scopeMatcher(
    compileScope([...task.writes, ...config["generated-paths"]], ignoreCase),
  );
  const [changes, now] = await Promise.all([changesIn(worktree), snapshotTree(root)]);

  const read = treeReader(root);
  const merged = new Map<string, TreeEntry | undefined>();
  const conflicts: string[] = [];
  // What is too large for a snapshot is not merged, and so keeps the worktree.
  const large = existsSync(worktree.path) ? await largeUntrackedFiles(worktree.path) : [];
  const blocked = await blockedByLargeFiles(
    root,
    changes.map(({ path }) => path),
  );
  const canMerge = (path: string): boolean =>
    isHeld(path) && !blocked.has(path) && !large.includes(path);
  for (const { path, before, after } of changes.filter((change) => canMerge(change.path))) {
    const result = await mergeEntry(root, before, await read(now, path), after);
    if (result === "conflict") conflicts.push(path);
    else merged.set(path, result);
  }

  await restoreFiles(root, merged);
  const unmerged = [...new Set([...changes.map(({ path }) => path), ...large])].filter(
    (path) => !merged.has(path),
  );
  if (unmerged.length === 0) await removeWorktree(root, worktree.path);

  if (conflicts.length === 0 || status !== "reported") {
    return [{ type: "merged", task: id, unmerged, fix: null }];
  }

  const fix = conflictTask(state, task, worktree, conflicts);
  return [
    { type: "task-added", task: fix },
    { type: "merged", task: id, unmerged, fix: fix.id },
  ];
}
