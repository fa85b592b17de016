import { isDeepStrictEqual } from "node:util";
import { dueChore } from "../../engine/decide.ts";
import type { Chore } from "../../engine/decision.ts";
import type { SessionEvent } from "../../engine/events.ts";
import type { SessionState } from "../../engine/state.ts";
import { asWavegateError } from "../../errors/as-wavegate-error.ts";
import { tryLock } from "../../store/lock.ts";
import { withJournal } from "../journal/journal.ts";
import { type Session, workerLock } from "../journal/session-files.ts";
import { runChore } from "./run-chore.ts";

/** These describe the tree at one moment. If the session moved on while they ran, they describe the wrong one. */
const PERISHABLE: readonly Chore["kind"][] = ["inspect", "gate", "recheck", "stop"];

interface Done {
  chore: Chore;
  events: SessionEvent[];
}

function handIn(
  session: Session,
  done: Done | undefined,
): Promise<{ state: SessionState; chore: Chore | undefined }> {
  return withJournal(session, ({ state, record, settle }) => {
    const isStale =
      done &&
      PERISHABLE.includes(done.chore.kind) &&
      !isDeepStrictEqual(dueChore(state, settle()), done.chore);
    if (done && !isStale) record(...done.events);
    return { state, chore: dueChore(state, settle()) };
  });
}

function failure(cause: unknown): SessionEvent[] {
  const { code, message, hint, exitCode } = asWavegateError(cause);
  return [{ type: "chore-failed", error: { code, message, hint, exitCode } }];
}

/** Does the session's chores until none is due. It runs detached, so a check may outlast the call that asked for it. */
export async function work(session: Session): Promise<void> {
  const release = await tryLock(workerLock(session));
  if (!release) return;

  try {
    let done: Done | undefined;
    for (;;) {
      const { state, chore } = await handIn(session, done);
      if (!chore) return;
      done = { chore, events: await runChore(session, state, chore).catch(failure) };
    }
  } finally {
    await release();
  }
}
