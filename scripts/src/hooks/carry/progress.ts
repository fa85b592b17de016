import { existsSync } from "node:fs";
import type { SessionEvent } from "../../engine/events.ts";
import { readEntries } from "../../session/journal/entries.ts";
import { journalFile, type Session, sessionPath } from "../../session/journal/session-files.ts";
import { narrate } from "../../session/steps/narrate.ts";
import { readIfPresent, writeAtomic } from "../../store/files.ts";
import { clip } from "../../text/phrases.ts";

/** What the user cannot see in the conversation itself. */
const NEWS: readonly SessionEvent["type"][] = [
  "verified",
  "task-continued",
  "paths-taken",
  "tripped",
  "task-given-up",
  "gate-ended",
  "tried",
];
const MOST_LINES = 12;

function isNews(event: SessionEvent): boolean {
  if (event.type === "reported") return event.report.review !== undefined;
  if (event.type !== "step-changed") return NEWS.includes(event.type);
  return event.change.status === "failed" || Boolean(event.change.scores && event.change.attempts);
}

/** What has happened since the user was last told, in lines. Each is returned only once. */
function takeNews(session: Session): string[] {
  // With `persistence: false`, a session that has ended is gone.
  if (!existsSync(journalFile(session))) return [];

  const file = sessionPath(session, "shown.txt");
  const entries = readEntries(session);
  const fresh = entries.slice(Number(readIfPresent(file) ?? 0));
  if (fresh.length > 0) writeAtomic(file, String(entries.length));

  const lines = narrate(fresh.filter(isNews)).map(({ task, text }) =>
    clip(task ? `${task}: ${text}` : text, 400),
  );
  return [...new Set(lines)].slice(-MOST_LINES);
}

/** The session's news and then `lines`, for the user. Empty if there is nothing to say. */
export function progressText(session: Session, ...lines: string[]): string {
  const all = [...takeNews(session), ...lines];
  return all.length > 0 ? `Wavegate: ${all.join("\n")}` : "";
}

/** Fields to spread into a hook's answer, which show the user progress at no cost in turns. */
export function showProgress(session: Session, ...lines: string[]): { systemMessage?: string } {
  const systemMessage = progressText(session, ...lines);
  return systemMessage ? { systemMessage } : {};
}
