import { setTimeout as sleep } from "node:timers/promises";
import { dueChore } from "../../engine/decide.ts";
import { tasksIn } from "../../engine/select.ts";
import { isWriter } from "../../plan/types.ts";
import { withJournal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { superviseWorker } from "../worker/start-worker.ts";

const POLL_MS = 100;

/**
 * Waits for the acceptance of a task whose agent is held. Returns the failure if the agent is to go
 * on, and undefined if it may end.
 */
export async function awaitVerdict(
  session: Session,
  task: string,
  deadline: number,
): Promise<string | undefined> {
  const worker = superviseWorker(session);
  for (;;) {
    const verdict = await withJournal(session, ({ state, record, settle }) => {
      const hasChore = dueChore(state, settle()) !== undefined;
      const entry = state.tasks.get(task);
      if (!entry?.held) return {};

      // A failure beside other writers counts only once they have ended.
      const othersWrite = tasksIn(state, "running").some((other) => isWriter(other.task));
      const isUndecided =
        (entry.status === "reported" && hasChore) ||
        (entry.status === "suspect" && (hasChore || othersWrite));
      if (isUndecided && Date.now() < deadline) {
        if (hasChore) worker.ensure();
        return undefined;
      }

      record({ type: "agent-released", task });
      return entry.status === "running" ? { failure: entry.failure ?? "" } : {};
    });

    if (verdict) return "failure" in verdict ? verdict.failure : undefined;
    await sleep(POLL_MS);
  }
}
