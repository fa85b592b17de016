import { existsSync } from "node:fs";
import type { SessionEvent } from "../../engine/events.ts";
import { isIsolated, tasksWithIds } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import type { Journal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { claimFile } from "../worktree-files.ts";
import { mergeBack } from "./merge-back.ts";
import { makeWorktree } from "./worktrees.ts";

type WorktreeMade = Extract<SessionEvent, { type: "worktree-made" }>;

/**
 * The host does not say which launch it wants a worktree for, so all worktrees on offer at one time
 * have to be interchangeable. This merges and withdraws each that is not: one that is gone, that an
 * agent has been in, or that is older than those about to be made. Returns the ids of their tasks.
 */
export async function withdrawWorktrees(
  { root }: Session,
  { state, record }: Journal,
  offered: string[],
  hasFresh: boolean,
): Promise<string[]> {
  const stale = offered.filter((id) => {
    const worktree = state.tasks.get(id)?.worktree;
    if (!worktree) return false;

    const isOutdated = state.hooksSeen && hasFresh;
    return !existsSync(worktree.path) || existsSync(claimFile(worktree.path)) || isOutdated;
  });
  for (const id of stale) record(...(await mergeBack(root, state, id)));

  return stale;
}

/** Makes a worktree from `tree` for each of the tasks that is isolated. */
export async function provideWorktrees(
  session: Session,
  state: SessionState,
  ids: string[],
  tree: string,
): Promise<WorktreeMade[]> {
  const events: WorktreeMade[] = [];
  for (const { task, worktree } of tasksWithIds(state, ids)) {
    if (!isIsolated(state, task) || worktree) continue;
    const name = `${session.id}-${state.entries}-${events.length + 1}`;
    events.push({
      type: "worktree-made",
      task: task.id,
      worktree: await makeWorktree(session.root, name, tree),
    });
  }
  return events;
}
