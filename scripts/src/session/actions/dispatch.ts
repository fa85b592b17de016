import { mkdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { commandsThatJudge } from "../../engine/project-commands.ts";
import { tasksOfWave, tasksWithIds } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { writeAtomic } from "../../store/files.ts";
import { reviewBrief } from "../briefs/review-brief.ts";
import { workBrief } from "../briefs/work-brief.ts";
import { provideWorktrees, withdrawWorktrees } from "../isolation/provide.ts";
import type { Journal } from "../journal/journal.ts";
import { briefFile, carriedBriefFile, reportFile, type Session } from "../journal/session-files.ts";
import { vaultRulesFor } from "../opt-in/vault-brief.ts";
import { saveOriginals } from "../snapshots/originals.ts";
import { saveSnapshot } from "../snapshots/snapshots.ts";
import { handOverPaths } from "./hand-over-paths.ts";
import { restoreParked } from "./restore-parked.ts";

/**
 * Keeps the tree that agents start from on a ref. Parking reads it later, and git would in time
 * prune a tree that no ref holds.
 */
async function snapshotBeforeDispatch(
  { root, id }: Session,
  state: SessionState,
  tree: string,
): Promise<void> {
  const wave = tasksOfWave(state);
  if (wave.some(({ start }) => start?.tree === tree)) return;

  const isFirst = wave.every(({ startedAt }) => !startedAt);
  const step = isFirst ? "start" : `step-${state.entries}`;
  await saveSnapshot(root, id, `wave-${state.wave + 1}-${step}`, tree);
}

/** Puts back the parked work that new tasks name. Returns what to tell each agent, by task id. */
async function restoreWork(
  root: string,
  entries: readonly TaskState[],
  tree: string,
): Promise<Map<string, string>> {
  const restored = new Map<string, string>();
  for (const { task, startedAt } of entries) {
    if (task.restore && !startedAt) {
      restored.set(task.id, await restoreParked(root, task.restore, tree));
    }
  }
  return restored;
}

/**
 * The host will not let an agent overwrite a file that it has not read, so no old report may stay.
 */
function clearReport(session: Session, task: string): void {
  const file = reportFile(session, task);
  rmSync(file, { force: true });
  mkdirSync(dirname(file), { recursive: true });
}

/**
 * Prepares the snapshot, worktrees and briefs for tasks, unless a question has to come first. The
 * dispatch is recorded last, so that no task is offered before its brief exists.
 */
export async function dispatch(
  session: Session,
  journal: Journal,
  { tasks, fresh }: { tasks: string[]; fresh: string[] },
): Promise<void> {
  const { state, record } = journal;
  const treeBefore = fresh.length > 0 ? await snapshotTree(session.root) : undefined;
  if (treeBefore) record(...(await handOverPaths(session.root, state, fresh, treeBefore)));
  if (state.question?.topic.kind === "strays") return;

  const withdrawn = await withdrawWorktrees(session, journal, tasks, fresh.length > 0);
  const ids = [...fresh, ...withdrawn];
  if (ids.length === 0) return;

  // A withdrawn worktree has been merged, which changes the tree.
  const tree = treeBefore && withdrawn.length === 0 ? treeBefore : await snapshotTree(session.root);
  await snapshotBeforeDispatch(session, state, tree);

  // This comes after the snapshot, so that restored work counts as the task's own.
  const entries = tasksWithIds(state, ids);
  await saveOriginals(session.root, state, entries, tree);
  const restored = await restoreWork(session.root, entries, tree);
  const worktreeBase = restored.size > 0 ? await snapshotTree(session.root) : tree;
  const made = await provideWorktrees(session, state, ids, worktreeBase);

  for (const entry of entries) {
    const { id, review } = entry.task;
    const brief = review
      ? await reviewBrief(session, state, entry, review, tree)
      : workBrief(session, state, entry, {
          worktree: made.find(({ task }) => task === id)?.worktree,
          restored: restored.get(id),
          checks: await Promise.all(
            commandsThatJudge(state, entry.task).map((command) => maskSecrets(command)),
          ),
          vaultRules: await vaultRulesFor(session.root, state, entry.task),
        });
    writeAtomic(briefFile(session, id), brief.filed);
    writeAtomic(carriedBriefFile(session, id), brief.carried);
    clearReport(session, id);
  }

  record({ type: "dispatched", tasks: ids, tree }, ...made);
}
