import { closeSync, fsyncSync, openSync } from "node:fs";
import { JOURNAL_VERSION, type SessionEvent } from "../../engine/events.ts";
import { appendJsonLines } from "../../store/json-lines.ts";
import { journalFile, type Session } from "./session-files.ts";

/**
 * These events are flushed to the disk, because the step after them cannot be repeated safely
 * without them. Losing one in a power cut would mean a second commit, or a parked ref that nothing
 * names.
 */
const FLUSHED_EVENTS: readonly SessionEvent["type"][] = ["commit-started", "work-saved"];

function flush(file: string): void {
  const descriptor = openSync(file, "r+");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Appends the events in one write and returns their timestamp. Hooks call this directly, for facts
 * that are true whatever the state. Anything that depends on the state goes through `withJournal`.
 */
export function appendEvents(session: Session, events: readonly SessionEvent[]): string {
  const at = new Date().toISOString();
  const entries = events.map((event, index) => ({
    v: JOURNAL_VERSION,
    at,
    ...event,
    // A full disk can cut the write short. The numbering lets a reader drop such a write whole, so
    // that, say, an answer never counts without its consequences.
    ...(events.length > 1 && { part: [index + 1, events.length] }),
  }));

  if (entries.length > 0) appendJsonLines(journalFile(session), entries);
  if (events.some(({ type }) => FLUSHED_EVENTS.includes(type))) flush(journalFile(session));
  return at;
}
