import { confirmed, type LearningClock, newLearning, standingOf } from "./confidence.ts";
import { type DerivedLesson, MIN_SUPPORT } from "./derive/derived-lesson.ts";
import { type Learning, learningKey, NEW_CONFIDENCE } from "./learning.ts";
import type { ArchivedLearning, StoredLearnings } from "./learning-store.ts";

export interface MergedLearnings {
  learnings: Learning[];
  added: Learning[];
  confirmed: Learning[];
}

const supportAfter = ({ support }: DerivedLesson, time: string): number =>
  support.filter(({ completed_at }) => completed_at > time).length;

/**
 * Whether an archived learning may be added again. One that expired or faded needs one new
 * supporting session. One that a person rejected needs as many as a new learning does.
 */
function mayReturn(derived: DerivedLesson, archived: ArchivedLearning | undefined): boolean {
  if (!archived) return true;
  const wasRejected = ["removed", "contradicted"].includes(archived.archive_reason);
  return supportAfter(derived, archived.archived_at) >= (wasRejected ? MIN_SUPPORT : 1);
}

function reinforce(known: Learning, { lesson }: DerivedLesson, clock: LearningClock): Learning {
  const renewed = { ...confirmed(known, clock), wave_size: undefined, ...lesson };
  // The confidence starts over if the wave size has changed, or if the learning had expired.
  const startsOver =
    known.wave_size !== lesson.wave_size || standingOf(known, clock.now) === "expired";
  return startsOver ? { ...renewed, confidence: NEW_CONFIDENCE } : renewed;
}

/**
 * Merges lessons derived from the history into the stored learnings. A new one is added, and a
 * known one is confirmed if a session not yet counted supports it. Merging the same history twice
 * changes nothing.
 */
export function mergeLessons(
  stored: StoredLearnings,
  lessons: readonly DerivedLesson[],
  clock: LearningClock,
): MergedLearnings {
  const byIdentity = new Map(stored.learnings.map((learning) => [learningKey(learning), learning]));
  const archive = new Map(stored.archive.map((learning) => [learningKey(learning), learning]));
  const changes: Omit<MergedLearnings, "learnings"> = { added: [], confirmed: [] };

  for (const derived of lessons) {
    const identity = learningKey(derived.lesson);
    const known = byIdentity.get(identity);
    const newest = derived.support.at(-1);
    const hasNewEvidence = known
      ? supportAfter(derived, known.evidence_until ?? known.updated_at ?? known.created_at) > 0
      : mayReturn(derived, archive.get(identity));
    if (!newest || !hasNewEvidence) continue;

    const learning = {
      ...(known
        ? reinforce(known, derived, clock)
        : newLearning(derived.lesson, newest.session_id, clock)),
      evidence_until: newest.completed_at,
    };
    byIdentity.set(identity, learning);
    changes[known ? "confirmed" : "added"].push(learning);
  }

  return { learnings: [...byIdentity.values()], ...changes };
}
