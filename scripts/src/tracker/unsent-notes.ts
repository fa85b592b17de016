import { wavegateCommand } from "../process/wavegate-command.ts";
import { count } from "../text/phrases.ts";
import type { WriteOutcome } from "./write.ts";

const MAX_LISTED = 8;

/** The message of each write with this status, once for each key. */
function messagesOf(outcomes: WriteOutcome[], wanted: WriteOutcome["status"]): string[] {
  const matching = outcomes.filter(({ status }) => status === wanted);
  return [...new Map(matching.map(({ key, message }) => [key, message])).values()];
}

/** Tells the user which writes were not made, and how to send them. */
export function unsentNotes(outcomes: WriteOutcome[]): string[] {
  const refused = messagesOf(outcomes, "refused");
  const queued = messagesOf(outcomes, "queued");

  const notes = refused.slice(0, MAX_LISTED);
  if (refused.length > MAX_LISTED) {
    notes.push(`And ${refused.length - MAX_LISTED} more were refused.`);
  }

  notes.push(...queued.slice(0, MAX_LISTED));
  if (queued.length > 0) {
    notes.push(
      `${count(queued.length, "write")} to the tracker will be sent by the next session, or by: ${wavegateCommand("issues", "sync")}`,
    );
  }

  return notes;
}
