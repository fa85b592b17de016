import { randomUUID } from "node:crypto";
import { messageOf } from "../../errors/causes.ts";
import { recordEvents } from "../../session/journal/journal.ts";
import type { Launch } from "../../session/steps/step.ts";
import type { JobContext } from "../control/context.ts";
import { type AgentAttempt, workTask } from "./work-task.ts";

const MAX_RUNNER_FAILURES = 2;

/** The agent processes of one session. */
export interface AgentPool {
  launch(offers: Launch[]): Promise<void>;
  /** Resolves when one process has ended. False if none was running. */
  waitForAny(): Promise<boolean>;
  waitForAll(): Promise<void>;
}

export function createAgentPool(context: JobContext): AgentPool {
  const { session, stopper } = context;
  const working = new Map<string, Promise<void>>();
  // For each task, how many times in a row its runner has failed.
  const runnerFailures = new Map<string, number>();

  async function work(attempt: AgentAttempt, previous: Promise<void> | undefined): Promise<void> {
    const { id } = attempt.offer;
    // The task's previous agent may have reported without having exited yet.
    await previous;
    const runnerError = await workTask(context, attempt);
    runnerFailures.set(id, runnerError ? (runnerFailures.get(id) ?? 0) + 1 : 0);
    if (runnerFailures.get(id) === MAX_RUNNER_FAILURES) {
      stopper.stop({
        reason: "runner-failed",
        detail: `The runner of ${id} failed twice. ${runnerError}`,
      });
    }
  }

  function start(attempt: AgentAttempt): void {
    const { id } = attempt.offer;
    const done = work(attempt, working.get(id))
      .catch((cause: unknown) => stopper.stop({ reason: "error", detail: messageOf(cause) }))
      .finally(() => {
        if (working.get(id) === done) working.delete(id);
      });
    working.set(id, done);
  }

  return {
    async waitForAny() {
      if (working.size === 0) return false;
      await Promise.race(working.values());
      return true;
    },
    async launch(offers) {
      const attempts = offers.map((offer) => ({
        offer,
        launch: randomUUID(),
        starting: offers.length,
      }));
      const launched = attempts.map(
        ({ offer, launch }) => ({ type: "agent-launched", task: offer.id, launch }) as const,
      );
      await recordEvents(session, ...launched);
      for (const attempt of attempts) start(attempt);
    },
    async waitForAll() {
      await Promise.all(working.values());
    },
  };
}
