import { clip, oneLine } from "../../text/phrases.ts";
import type { SessionRecord } from "../session-record.ts";
import { type DerivedLesson, finding, recurring, type Sessions } from "./derived-lesson.ts";

/** Every project fails a check now and then. */
const OFTEN = 0.3;

interface Kind {
  prefix: string;
  keysOf(session: SessionRecord): string[];
  seen: string;
  insight(key: string): string;
  leastShare: number;
}

const KINDS: Kind[] = [
  {
    prefix: "check",
    keysOf: ({ gates }) =>
      gates.filter(({ variant }) => variant !== "baseline").flatMap((gate) => gate.failed_checks),
    seen: "It failed a gate",
    insight: (check) =>
      `The ${check} check often fails after a wave. Make it part of each task's acceptance.`,
    leastShare: OFTEN,
  },
  {
    // Older records name no check, only the wave.
    prefix: "wave",
    keysOf: ({ gates, waves }) =>
      gates.length > 0
        ? []
        : waves
            .filter(({ quality }) => /^fail/i.test(quality))
            .map(({ role }) => role.toLowerCase()),
    seen: "Its gate failed",
    insight: (role) =>
      `The gate often fails after the ${role} wave. Give its tasks acceptance that runs the checks.`,
    leastShare: OFTEN,
  },
  {
    prefix: "acceptance",
    keysOf: ({ tasks }) =>
      tasks.filter(({ failures, kind }) => failures > 0 && kind === "work").map(({ role }) => role),
    seen: "Such a task failed",
    insight: (role) =>
      `Tasks in ${role} often fail at the first try. Make them smaller, or their briefs more exact.`,
    leastShare: OFTEN,
  },
  {
    prefix: "carryover",
    keysOf: ({ carryover }) =>
      carryover.map(({ title }) => clip(oneLine(title.replace(/^(\[\w+\]\s*)+/, "")), 80)),
    seen: "It was carried over",
    insight: (title) =>
      `"${title}" keeps being carried over. Find what blocks it, or split it, before trying again.`,
    leastShare: 0,
  },
];

/** What goes wrong in session after session. */
export function recurringFailures(sessions: Sessions): DerivedLesson[] {
  return KINDS.flatMap(({ prefix, keysOf, seen, insight, leastShare }) =>
    [...recurring(sessions, keysOf)]
      .filter(([key, support]) => key !== "" && support.length >= sessions.length * leastShare)
      .map(([key, support]) => {
        const lesson = {
          type: "recurring-issue",
          subject: `${prefix}: ${key}`,
          insight: insight(key),
        };
        return finding(lesson, seen, support, sessions.length);
      }),
  );
}
