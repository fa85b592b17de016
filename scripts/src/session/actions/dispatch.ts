import { mkdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { snapshotTree } from "../../git/snapshot.ts";
import { writeAtomic } from "../../store/files.ts";
import { reviewBrief } from "../briefs/review-brief.ts";
import { workBrief } from "../briefs/work-brief.ts";
import { provideWorktrees, withdrawWorktrees } from "../isolation/provide.ts";
import type { Journal } from "../journal/journal.ts";
import { briefFile, reportFile, type Session } from "../journal/session-files.ts";
import { vaultRulesFor } from "../opt-in/vault-brief.ts";
import { snapshotBeforeDispatch } from "../snapshots/before-dispatch.ts";
import { handOverPaths } from "./hand-over-paths.ts";
import { restoreParked } from "./restore-parked.ts";

/** Readies tasks for their agents, unless a question has to come first. No offer is recorded before its brief exists. */
export async function dispatch(
  session: Session,
  journal: Journal,
  { tasks, fresh }: { tasks: string[]; fresh: string[] },
): Promise<void> {
  const { state, record } = journal;
  const found = fresh.length > 0 ? await snapshotTree(session.root) : undefined;
  if (found) record(...(await handOverPaths(session.root, state, fresh, found)));
  if (state.question?.topic.kind === "strays") return;

  const withdrawn = await withdrawWorktrees(session, journal, tasks, fresh.length > 0);
  const ids = [...fresh, ...withdrawn];
  if (ids.length === 0) return;

  // A withdrawn worktree has been merged, which changes the tree.
  const tree = found && withdrawn.length === 0 ? found : await snapshotTree(session.root);
  await snapshotBeforeDispatch(session, state, tree);
  const entries = ids.flatMap((id) => state.tasks.get(id) ?? []);

  // After the snapshot, so that restored work counts as the task's own.
  const restored = new Map<string, string>();
  for (const { task, startedAt } of entries) {
    if (task.restore && !startedAt) {
      restored.set(task.id, await restoreParked(session.root, task.restore, tree));
    }
  }

  const made = await provideWorktrees(
    session,
    state,
    ids,
    restored.size > 0 ? await snapshotTree(session.root) : tree,
  );

  for (const entry of entries) {
    const report = reportFile(session, entry.task.id);
    const { id, review } = entry.task;
    writeAtomic(
      briefFile(session, id),
      review
        ? await reviewBrief(session, state, entry, review, tree)
        : workBrief(session, state, entry, {
            worktree: made.find(({ task }) => task === id)?.worktree,
            restored: restored.get(id),
            vaultRules: await vaultRulesFor(session.root, state, entry.task),
          }),
    );

    // The host refuses to overwrite a file that the agent has not read.
    rmSync(report, { force: true });
    mkdirSync(dirname(report), { recursive: true });
  }

  record({ type: "dispatched", tasks: ids, tree }, ...made);
}
