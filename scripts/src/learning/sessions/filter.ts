import { WavegateError } from "../../errors/wavegate-error.ts";
import { DAY_MS, type DateLike } from "../../text/days.ts";
import { listSome } from "../../text/phrases.ts";
import { isoTime } from "../learning.ts";
import { timeOf } from "../loose-values.ts";
import type { SessionRecord } from "../session-record.ts";

export interface SessionFilter {
  outcome?: string;
  type?: string;
  since?: string;
  until?: string;
  text?: string;
}

/** Date.parse would take 30 February for 2 March. */
const isRealDay = (day: string): boolean => timeOf(day)?.startsWith(day) === true;

function readBound(flag: "since" | "until", text: string, now: DateLike): string {
  const daysAgo = /^(\d{1,5})d$/.exec(text)?.[1];
  if (daysAgo) return isoTime(now, -Number(daysAgo));

  const time = isRealDay(text.slice(0, 10)) ? timeOf(text) : undefined;
  if (!time) {
    throw new WavegateError("usage", `--${flag} ${text} is not a date.`, {
      hint: "Write a day (2026-03-31), a moment (2026-03-31T14:00Z) or days ago (7d).",
    });
  }

  const isWholeDay = flag === "until" && text.length === 10;
  return isWholeDay ? isoTime(Date.parse(time) + DAY_MS - 1) : time;
}

/** The text of a session that a search looks through, in lower case. */
export function searchable({
  session_id,
  goal,
  branch,
  handoff,
  files,
  tasks,
  carryover,
}: SessionRecord): string {
  const work = [...tasks, ...carryover].map(({ title, issue }) =>
    issue === null ? title : `${title} #${issue}`,
  );
  return [session_id, goal, branch, handoff, ...files, ...work].join("\n").toLowerCase();
}

/** Dates are compared with a session's start, in UTC. Every word of `text` must occur. */
export function filterSessions(
  sessions: readonly SessionRecord[],
  filter: SessionFilter,
  now: DateLike,
): SessionRecord[] {
  const since = filter.since === undefined ? undefined : readBound("since", filter.since, now);
  const until = filter.until === undefined ? undefined : readBound("until", filter.until, now);
  const words = filter.text?.toLowerCase().match(/\S+/g) ?? [];
  const holdsWords = (text: string): boolean => words.every((word) => text.includes(word));

  return sessions.filter(
    (session) =>
      (!filter.outcome || session.outcome === filter.outcome) &&
      (!filter.type || session.session_type === filter.type.toLowerCase()) &&
      (!since || session.started_at >= since) &&
      (!until || session.started_at <= until) &&
      (words.length === 0 || holdsWords(searchable(session))),
  );
}

/** Finds a session by its id, by a part of the id that is unique, or by the word `last`. */
export function pickSession(sessions: readonly SessionRecord[], id: string): SessionRecord {
  const exact =
    id === "last" ? sessions.at(-1) : sessions.find(({ session_id }) => session_id === id);
  const matches = exact
    ? [exact]
    : sessions.filter(({ session_id }) => id !== "last" && session_id.includes(id));
  if (matches[0] && matches.length === 1) return matches[0];
  if (sessions.length === 0) {
    throw new WavegateError("no-history", "No session has been recorded here yet.", {
      hint: "Hold one with /session, and end it with /close.",
    });
  }

  const ids = listSome(matches.map(({ session_id }) => session_id).reverse(), 5);
  const message =
    matches.length > 0
      ? `"${id}" fits several sessions: ${ids}.`
      : `No session has the id "${id}".`;
  throw new WavegateError("unknown-session", message, { hint: "Run: wavegate sessions list" });
}
