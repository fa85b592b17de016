import { forSessionType, type SessionConfig } from "../config/session-config.ts";
import { couldOverlap } from "../scope/overlap.ts";
import type { DateLike } from "../text/days.ts";
import { clip, oneLine } from "../text/phrases.ts";
import { standingOf } from "./confidence.ts";
import { type Learning, touchedAt } from "./learning.ts";
import { readLearnings } from "./learning-store.ts";

/** As much of a learning as a model needs to act on it. */
export type Advice = Pick<
  Learning,
  "type" | "subject" | "insight" | "confidence" | "paths" | "wave_size"
>;

export function byConfidenceThenRecency(a: Learning, b: Learning): number {
  return b.confidence - a.confidence || Date.parse(touchedAt(b)) - Date.parse(touchedAt(a));
}

/** The learnings that are confident enough and not expired, the most confident first. */
export function activeLearnings(root: string, now: DateLike): Advice[] {
  return readLearnings(root, now)
    .learnings.filter((learning) => standingOf(learning, now) === "active")
    .sort(byConfidenceThenRecency)
    .map(({ type, subject, insight, confidence, paths, wave_size }) => ({
      type,
      subject: oneLine(subject),
      insight: clip(oneLine(insight), 400),
      confidence,
      paths,
      wave_size,
    }));
}

/** What `/session` shows. */
export function surfaceLearnings(root: string, config: SessionConfig, now: DateLike): Advice[] {
  return activeLearnings(root, now).slice(0, forSessionType(config["learnings-surface-top-n"]));
}

/**
 * The paths that a learning concerns. Older learnings have no `paths`, and name their file in the
 * subject.
 */
export function pathsOf({ type, subject, paths }: Advice): string[] {
  if (paths) return paths;

  const subjectIsPath = type === "fragile-file" || /^\S*(\/\S*|\.\w+)$/.test(subject);
  return subjectIsPath ? [subject] : [];
}

/** The learnings that concern something a task may write. */
export function learningsForPaths(
  learnings: readonly Advice[],
  patterns: readonly string[],
): Advice[] {
  return learnings.filter((learning) => couldOverlap(pathsOf(learning), patterns));
}

/** Whether a learning's subject names a session type, as `deep` and `deep-session-sizing` do. */
export function isAboutType({ subject }: Advice, sessionType: string): boolean {
  return subject.toLowerCase().split(/[\s-]+/)[0] === sessionType;
}

/**
 * The most agents at once that served this type of session well. Undefined unless larger waves did
 * worse.
 */
export function advisedWaveSize(
  learnings: readonly Advice[],
  sessionType: string,
): number | undefined {
  return learnings
    .filter(
      (learning) => learning.type === "effective-sizing" && isAboutType(learning, sessionType),
    )
    .sort((a, b) => b.confidence - a.confidence)
    .find(({ wave_size }) => wave_size !== undefined)?.wave_size;
}
