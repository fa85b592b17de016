import { randomUUID } from "node:crypto";
import { messageOf } from "../../errors/causes.ts";
import { recordEvents } from "../../session/journal/journal.ts";
import type { Launch } from "../../session/steps/step.ts";
import type { JobContext } from "../control/context.ts";
import { type AgentAttempt, workTask } from "./work-task.ts";

const RUNNER_FAULTS = 2;

/** The agent processes of one session. */
export interface Crew {
  launch(offers: Launch[]): Promise<void>;
  /** Resolves when one process has ended. False where none was running. */
  next(): Promise<boolean>;
  all(): Promise<void>;
}

export function makeCrew(context: JobContext): Crew {
  const { session, brake } = context;
  const working = new Map<string, Promise<void>>();
  const faults = new Map<string, number>();

  async function work(attempt: AgentAttempt, before: Promise<void> | undefined): Promise<void> {
    const { id } = attempt.offer;
    // The last agent of this task may have reported and not yet left.
    await before;
    const fault = await workTask(context, attempt);
    faults.set(id, fault ? (faults.get(id) ?? 0) + 1 : 0);
    if (faults.get(id) === RUNNER_FAULTS) {
      brake.pull({ reason: "runner-failed", detail: `The runner of ${id} failed twice. ${fault}` });
    }
  }

  function start(attempt: AgentAttempt): void {
    const { id } = attempt.offer;
    const done = work(attempt, working.get(id))
      .catch((cause: unknown) => brake.pull({ reason: "error", detail: messageOf(cause) }))
      .finally(() => working.get(id) === done && working.delete(id));
    working.set(id, done);
  }

  return {
    async next() {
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
    async all() {
      await Promise.all(working.values());
    },
  };
}
