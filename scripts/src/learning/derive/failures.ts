import { clip, oneLine } from "../../text/phrases.ts";
import type { SessionRecord } from "../session-record.ts";
import { type DerivedLesson, recurring, type Sessions, withEvidence } from "./derived-lesson.ts";

/**
 * The share of sessions from which a failure counts as recurring. Every project fails a check now
 * and then.
 */
const RECURRING_SHARE = 0.3;

interface FailureKind {
  prefix: string;
  keysOf(session: SessionRecord): string[];
  seen: string;
  insight(key: string): string;
  minShare: number;
}

const KINDS: FailureKind[] = [
  {
    prefix: "check",
    keysOf: ({ gates }) =>
      gates.filter(({ variant }) => variant !== "baseline").flatMap((gate) => gate.failed_checks),
    seen: "It failed a gate",
    insight: (check) =>
      `The ${check} check often fails after a wave. Make it part of each task's acceptance.`,
    minShare: RECURRING_SHARE,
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
    minShare: RECURRING_SHARE,
  },
  {
    prefix: "acceptance",
    keysOf: ({ tasks }) =>
      tasks.filter(({ failures, kind }) => failures > 0 && kind === "work").map(({ role }) => role),
    seen: "Such a task failed",
    insight: (role) =>
      `Tasks in ${role} often fail at the first try. Make them smaller, or their briefs more exact.`,
    minShare: RECURRING_SHARE,
  },
  {
    prefix: "carryover",
    keysOf: ({ carryover }) =>
      carryover.map(({ title }) => clip(oneLine(title.replace(/^(\[\w+\]\s*)+/, "")), 80)),
    seen: "It was carried over",
    insight: (title) =>
      `"${title}" keeps being carried over. Find what blocks it, or split it, before trying again.`,
    minShare: 0,
  },
];

/** What goes wrong in session after session. */
export function recurringFailures(sessions: Sessions): DerivedLesson[] {
  return KINDS.flatMap(({ prefix, keysOf, seen, insight, minShare }) =>
    [...recurring(sessions, keysOf)]
      .filter(([key, support]) => key !== "" && support.length >= sessions.length * minShare)
      .map(([key, support]) => {
        const lesson = {
          type: "recurring-issue",
          subject: `${prefix}: ${key}`,
          insight: insight(key),
        };
        return withEvidence(lesson, seen, support, sessions.length);
      }),
  );
}
