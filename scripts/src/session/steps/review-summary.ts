import { oldTestRun } from "../../engine/changed-behaviour.ts";
import type { LateChanges } from "../../engine/events.ts";
import { wasRepaired } from "../../engine/lesser-findings.ts";
import { reviewsOf } from "../../engine/objections.ts";
import { reasonToSkipReview } from "../../engine/review-need.ts";
import { allTasks, tasksOfWave } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { mergeFindings } from "../../review/merge-findings.ts";
import {
  type CriterionVerdict,
  describeFinding,
  isBlocking,
  type Review,
  type ReviewFinding,
} from "../../review/types.ts";
import { clip } from "../../text/phrases.ts";

const FINDINGS_SHOWN = 15;

export interface ReviewStats {
  reviews: number;
  findings: number;
  blocking: number;
  dropped: number;
}

const allReviews = (state: SessionState): Review[] => reviewsOf(allTasks(state));

/** The latest verdict on each `says` criterion of a task. */
export function verdictsOn(state: SessionState): Map<string, CriterionVerdict> {
  return new Map(
    allReviews(state).flatMap(({ verdicts }) => verdicts.map((verdict) => [verdict.id, verdict])),
  );
}

/**
 * The findings that no later review has cleared: the non-blocking ones that were not repaired, and
 * the blocking ones of each wave's last round.
 */
function remaining(state: SessionState): ReviewFinding[] {
  return state.waves.flatMap((_, wave) => {
    const reviewers = tasksOfWave(state, wave).filter(({ report }) => report?.review);
    const last = Math.max(...reviewers.map(({ task }) => task.review?.round ?? 0));
    return reviewers.flatMap((entry) =>
      (entry.report?.review?.findings ?? []).filter((finding) =>
        isBlocking(finding)
          ? entry.task.review?.round === last
          : !wasRepaired(state, entry, finding),
      ),
    );
  });
}

export const openBlockingFindings = (state: SessionState): ReviewFinding[] =>
  mergeFindings(remaining(state)).filter(isBlocking);

export function remainingFindings(
  state: SessionState,
  late: LateChanges | undefined = state.atCommit.late,
): string[] {
  const isOutdated = ({ file }: ReviewFinding): boolean =>
    allTasks(state)
      .filter(({ report }) => report?.review?.findings.some((finding) => finding.file === file))
      .every(({ task }) => late?.sinceReview[task.id]?.includes(file));
  const findings = mergeFindings(remaining(state));
  const lines = findings.slice(0, FINDINGS_SHOWN).map((finding) => {
    const since = isOutdated(finding) ? " [the file has changed since, so this may be fixed]" : "";
    const suffix = isBlocking(finding) ? " [no review has seen it fixed]" : since;
    return `${clip(describeFinding(finding), 200)}${suffix}`;
  });

  return findings.length > FINDINGS_SHOWN
    ? [...lines, `and ${findings.length - FINDINGS_SHOWN} more`]
    : lines;
}

function lacksReview(state: SessionState, wave: number): boolean {
  const tasks = tasksOfWave(state, wave);
  const hasWork = tasks.some(({ status, changed }) => status === "passed" && changed.length > 0);
  return hasWork && reviewsOf(tasks).length === 0;
}

/** Notes on reviews that were skipped or were not independent. */
export function reviewNotes(state: SessionState): string[] {
  const notes: string[] = [];
  const isWanted = state.pinned.config.review !== "off";
  for (const wave of state.waves.keys()) {
    if (!isWanted || !lacksReview(state, wave)) continue;
    const reason = reasonToSkipReview(state, wave);
    notes.push(`Wave ${wave + 1} was not reviewed${reason ? `: ${reason}` : ""}.`);
  }

  const gap = oldTestRun(state)?.gap;
  if (gap) notes.push(`Tests were changed, and the old ones could not be run. ${gap}`);

  const reviews = allReviews(state);
  if (state.solo && reviews.length > 0) {
    notes.push("With no subagents, the coordinator reviewed its own work.");
  }
  if (reviews.some(({ alignment }) => alignment === "unavailable")) {
    notes.push("The design review was skipped: the Pencil MCP server is not connected.");
  }

  return notes;
}

export function reviewStats(state: SessionState): ReviewStats {
  const reviews = allReviews(state);
  const findings = reviews.flatMap((review) => review.findings);
  const dropped = reviews.reduce((sum, review) => sum + review.dropped, 0);

  return {
    reviews: reviews.length,
    findings: findings.length,
    blocking: findings.filter(isBlocking).length,
    dropped,
  };
}
