import { decideMove } from "../../engine/decide.ts";
import type { Move } from "../../engine/decision.ts";
import type { SessionEvent } from "../../engine/events.ts";
import { apply } from "../../engine/fold.ts";
import type { SessionState } from "../../engine/state.ts";
import { withLock } from "../../store/lock.ts";
import { appendEvents } from "./append.ts";
import { loadState } from "./entries.ts";
import { publish } from "./publish.ts";
import { type Session, sessionPath } from "./session-files.ts";

export interface Journal {
  /** Kept up to date with what is recorded. */
  readonly state: SessionState;
  record(...events: SessionEvent[]): void;
  /** Records what follows from the state alone, and returns the move that is then due. */
  settle(): Move;
}

/**
 * Runs `work` on the session's state under the journal's lock, then refreshes the files that are
 * derived from the journal.
 */
export function withJournal<T>(
  session: Session,
  work: (journal: Journal) => T | Promise<T>,
): Promise<T> {
  return withLock(sessionPath(session, "journal.lock"), async () => {
    const state = loadState(session);
    const result = await work({
      state,
      record(...events) {
        const at = appendEvents(session, events);
        for (const event of events) apply(state, event, at);
      },
      settle() {
        state.updatedAt = new Date().toISOString();
        const { events, move } = decideMove(state);
        appendEvents(session, events);
        return move;
      },
    });

    publish(session, state);
    return result;
  });
}

export function recordEvents(session: Session, ...events: SessionEvent[]): Promise<void> {
  return withJournal(session, (journal) => journal.record(...events));
}
