import { type Clock, confirmed, newLearning, standingOf } from "./confidence.ts";
import { type DerivedLesson, LEAST_SUPPORT } from "./derive/derived-lesson.ts";
import { type Learning, learningKey, NEW_CONFIDENCE } from "./learning.ts";
import type { ArchivedLearning, StoredLearnings } from "./learning-store.ts";

export interface Absorbed {
  learnings: Learning[];
  added: Learning[];
  confirmed: Learning[];
}

const supportAfter = ({ support }: DerivedLesson, time: string): number =>
  support.filter(({ completed_at }) => completed_at > time).length;

/** What lapsed comes back with one new session. What a person rejected has to be proved afresh. */
function mayReturn(finding: DerivedLesson, archived: ArchivedLearning | undefined): boolean {
  if (!archived) return true;
  const wasRejected = ["removed", "contradicted"].includes(archived.archive_reason);
  return supportAfter(finding, archived.archived_at) >= (wasRejected ? LEAST_SUPPORT : 1);
}

function reinforce(known: Learning, { lesson }: DerivedLesson, clock: Clock): Learning {
  const renewed = { ...confirmed(known, clock), wave_size: undefined, ...lesson };
  // A changed limit is a new claim, and a lapsed one starts over.
  const startsOver =
    known.wave_size !== lesson.wave_size || standingOf(known, clock.now) === "expired";
  return startsOver ? { ...renewed, confidence: NEW_CONFIDENCE } : renewed;
}

/** Adds what is new, and confirms what a session not yet counted bears out. The same history twice changes nothing. */
export function absorbFindings(
  stored: StoredLearnings,
  findings: readonly DerivedLesson[],
  clock: Clock,
): Absorbed {
  const byIdentity = new Map(stored.learnings.map((learning) => [learningKey(learning), learning]));
  const archive = new Map(stored.archive.map((learning) => [learningKey(learning), learning]));
  const changes: Omit<Absorbed, "learnings"> = { added: [], confirmed: [] };

  for (const finding of findings) {
    const identity = learningKey(finding.lesson);
    const known = byIdentity.get(identity);
    const newest = finding.support.at(-1);
    const isNews = known
      ? supportAfter(finding, known.evidence_until ?? known.updated_at ?? known.created_at) > 0
      : mayReturn(finding, archive.get(identity));
    if (!newest || !isNews) continue;

    const learning = {
      ...(known
        ? reinforce(known, finding, clock)
        : newLearning(finding.lesson, newest.session_id, clock)),
      evidence_until: newest.completed_at,
    };
    byIdentity.set(identity, learning);
    changes[known ? "confirmed" : "added"].push(learning);
  }

  return { learnings: [...byIdentity.values()], ...changes };
}
