import type { DerivedLesson, Sessions } from "./derived-lesson.ts";
import { recurringFailures } from "./failures.ts";
import { filesThatChangeTogether, fragileFiles } from "./files.ts";
import { pathOverruns, planOverruns } from "./overruns.ts";
import { effectiveSizes } from "./sizing.ts";

export const MIN_SESSIONS = 5;
/** Only this many of the latest sessions are used, since a project changes over time. */
const RECENT_SESSIONS = 50;
const MAX_PER_KIND = 10;

const DERIVERS = [
  fragileFiles,
  filesThatChangeTogether,
  effectiveSizes,
  recurringFailures,
  pathOverruns,
  planOverruns,
];

/** The lessons that the recent history supports. None until five sessions are recorded. */
export function deriveLessons(sessions: Sessions): DerivedLesson[] {
  if (sessions.length < MIN_SESSIONS) return [];
  const recent = sessions.slice(-RECENT_SESSIONS);
  return DERIVERS.flatMap((derive) =>
    derive(recent)
      .sort((a, b) => b.support.length - a.support.length)
      .slice(0, MAX_PER_KIND),
  );
}
