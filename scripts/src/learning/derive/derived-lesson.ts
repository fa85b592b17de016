import { count, listSome } from "../../text/phrases.ts";
import type { Lesson } from "../learning.ts";
import type { SessionRecord } from "../session-record.ts";

/** How many sessions must support a lesson. Two could be chance. */
export const MIN_SUPPORT = 3;

export interface DerivedLesson {
  lesson: Lesson;
  /** The sessions that support it, oldest first. */
  support: SessionRecord[];
}

export type Sessions = readonly SessionRecord[];

/** The sessions in which each key occurs, for the keys that occur often enough. */
export function recurring(
  sessions: Sessions,
  keysOf: (session: SessionRecord) => string[],
): Map<string, SessionRecord[]> {
  const byKey = new Map<string, SessionRecord[]>();
  for (const session of sessions) {
    for (const key of new Set(keysOf(session))) {
      byKey.set(key, [...(byKey.get(key) ?? []), session]);
    }
  }
  return new Map([...byKey].filter(([, support]) => support.length >= MIN_SUPPORT));
}

/**
 * Adds the evidence to a lesson: what was `seen`, in how many of `outOf` sessions, and in which.
 */
export function withEvidence(
  lesson: Omit<Lesson, "evidence">,
  seen: string,
  support: SessionRecord[],
  outOf: number,
): DerivedLesson {
  const ids = support.map(({ session_id }) => session_id).reverse();
  const evidence = `${seen} in ${support.length} of ${count(outOf, "session")}: ${listSome(ids, 3)}.`;
  return { lesson: { ...lesson, evidence }, support };
}
