import { appendJsonLines } from "../../store/json-lines.ts";
import { JOURNAL_VERSION, type SessionEvent } from "../engine/events.ts";
import { journalFile, type Session } from "./session-files.ts";

/**
 * Appends in one write and returns the time given to the events. Hooks call this directly, for facts that are
 * true whatever the state; whatever depends on the state goes through `withJournal`.
 */
export function appendEvents(session: Session, events: readonly SessionEvent[]): string {
  const at = new Date().toISOString();
  const entries = events.map((event) => ({ v: JOURNAL_VERSION, at, ...event }));
  if (entries.length > 0) appendJsonLines(journalFile(session), entries);
  return at;
}
