import { realpathSync } from "node:fs";
import { basename, join } from "node:path";
import type { Worktree } from "../../engine/worktree.ts";
import { treeReader } from "../../git/entries.ts";
import { largeUntrackedFiles } from "../../git/large-files.ts";
import { isSameEntry } from "../../git/merge-entry.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { listIfPresent } from "../../store/files.ts";
import { readRecord } from "../../store/json-lines.ts";
import { listSome } from "../../text/phrases.ts";
import { readViews } from "../journal/view.ts";
import { WORKTREE_VERSION, worktreeRecord } from "../worktree-files.ts";
import { changesIn, innerWorktreesFolder, removeWorktree, worktreesFolder } from "./worktrees.ts";

export interface Collected {
  removed: string[];
  kept: { path: string; reason: string }[];
}

async function whyKeep(root: string, path: string): Promise<string | undefined> {
  const owner = readViews(root).find(({ id }) => basename(path).startsWith(`${id}-`));
  if (owner) return `Session ${owner.id} is open.`;

  const worktree = readRecord<Worktree>(worktreeRecord(path), WORKTREE_VERSION);
  if (!worktree) return "It has lost its record, so its work cannot be judged.";

  const changes = await changesIn({ ...worktree, path });
  const now = await snapshotTree(root);
  const read = treeReader(root);
  const unmerged = await largeUntrackedFiles(path);
  for (const change of changes) {
    if (!isSameEntry(change.after, await read(now, change.path))) unmerged.push(change.path);
  }

  return unmerged.length > 0
    ? `It holds work that the project does not: ${listSome(unmerged)}.`
    : undefined;
}

/** Removes the task worktrees that no session uses and that hold nothing the project lacks. */
export async function collectGarbage(
  root: string,
  { dryRun }: { dryRun: boolean },
): Promise<Collected> {
  const paths = [worktreesFolder(root), innerWorktreesFolder(root)].flatMap((folder) =>
    listIfPresent(folder).map((name) => join(realpathSync.native(folder), name)),
  );
  const collected: Collected = { removed: [], kept: [] };

  for (const path of paths) {
    const reason = await whyKeep(root, path);
    if (reason) {
      collected.kept.push({ path, reason });
    } else {
      if (!dryRun) await removeWorktree(root, path);
      collected.removed.push(path);
    }
  }

  return collected;
}
