import type { DerivedLesson, Sessions } from "./derived-lesson.ts";
import { recurringFailures } from "./failures.ts";
import { filesThatChangeTogether, fragileFiles } from "./files.ts";
import { pathOverruns, planOverruns } from "./overruns.ts";
import { effectiveSizes } from "./sizing.ts";

export const LEAST_SESSIONS = 5;
/** A project changes: what it was like long ago says little. */
const RECENT = 50;
const MOST_OF_A_KIND = 10;

const DERIVERS = [
  fragileFiles,
  filesThatChangeTogether,
  effectiveSizes,
  recurringFailures,
  pathOverruns,
  planOverruns,
];

/** What the recent history shows, from five sessions on. */
export function deriveFindings(sessions: Sessions): DerivedLesson[] {
  if (sessions.length < LEAST_SESSIONS) return [];
  const recent = sessions.slice(-RECENT);
  return DERIVERS.flatMap((derive) =>
    derive(recent)
      .sort((a, b) => b.support.length - a.support.length)
      .slice(0, MOST_OF_A_KIND),
  );
}
