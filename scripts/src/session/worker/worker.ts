import { isDeepStrictEqual } from "node:util";
import { dueChore } from "../../engine/decide.ts";
import type { Chore } from "../../engine/decision.ts";
import { choreFailed, type SessionEvent } from "../../engine/events.ts";
import type { SessionState } from "../../engine/state.ts";
import { asWavegateError } from "../../errors/as-wavegate-error.ts";
import { endOnRequest, tryLock } from "../../store/lock.ts";
import { withJournal } from "../journal/journal.ts";
import { type Session, workerLock } from "../journal/session-files.ts";
import { runChore } from "./run-chore.ts";

/**
 * The results of these chores hold for the tree at one moment. If the session moved on while one
 * ran, its result is dropped.
 */
const TREE_DEPENDENT: readonly Chore["kind"][] = ["inspect", "gate", "recheck", "stop"];

interface FinishedChore {
  chore: Chore;
  events: SessionEvent[];
}

/** Records the result of the last chore, unless it is stale, and finds the next one. */
function recordAndFindNext(
  session: Session,
  done: FinishedChore | undefined,
): Promise<{ state: SessionState; chore: Chore | undefined }> {
  return withJournal(session, ({ state, record, settle }) => {
    const isStale =
      done &&
      TREE_DEPENDENT.includes(done.chore.kind) &&
      !isDeepStrictEqual(dueChore(state, settle()), done.chore);
    if (done && !isStale) record(...done.events);
    return { state, chore: dueChore(state, settle()) };
  });
}

const failure = (cause: unknown): SessionEvent[] => [choreFailed(asWavegateError(cause))];

/**
 * Does the session's chores until none is due. It runs in a detached process, so that a check can
 * outlast the command that asked for it.
 */
export async function runWorker(session: Session): Promise<void> {
  const release = await tryLock(workerLock(session));
  if (!release) return;
  const stopListening = endOnRequest(workerLock(session));

  try {
    let done: FinishedChore | undefined;
    for (;;) {
      const { state, chore } = await recordAndFindNext(session, done);
      if (!chore) return;
      done = { chore, events: await runChore(session, state, chore).catch(failure) };
    }
  } finally {
    stopListening();
    await release();
  }
}
