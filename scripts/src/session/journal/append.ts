import { closeSync, fsyncSync, openSync } from "node:fs";
import { JOURNAL_VERSION, type SessionEvent } from "../../engine/events.ts";
import { appendJsonLines } from "../../store/json-lines.ts";
import { journalFile, type Session } from "./session-files.ts";

/** What follows these cannot be done again without them: lost in a power cut, they cost a second commit or a parked ref's name. */
const WRITTEN_AHEAD: readonly SessionEvent["type"][] = ["commit-started", "work-saved"];

function flush(file: string): void {
  const descriptor = openSync(file, "r+");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Appends in one write and returns the time given to the events. Hooks call this directly, for facts that are
 * true whatever the state; whatever depends on the state goes through `withJournal`.
 */
export function appendEvents(session: Session, events: readonly SessionEvent[]): string {
  const at = new Date().toISOString();
  const entries = events.map((event, index) => ({
    v: JOURNAL_VERSION,
    at,
    ...event,
    // A full disk can cut the write short, and an answer without its consequences must not count.
    ...(events.length > 1 && { part: [index + 1, events.length] }),
  }));

  if (entries.length > 0) appendJsonLines(journalFile(session), entries);
  if (events.some(({ type }) => WRITTEN_AHEAD.includes(type))) flush(journalFile(session));
  return at;
}
