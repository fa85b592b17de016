import { tasksOfWave } from "../../engine/select.ts";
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

const reviewsOf = (state: SessionState): Review[] =>
  [...state.tasks.values()].flatMap(({ report }) => report?.review ?? []);

/** The latest verdict on each `says` criterion of a task. */
export function verdictsOn(state: SessionState): Map<string, CriterionVerdict> {
  return new Map(
    reviewsOf(state).flatMap(({ verdicts }) => verdicts.map((verdict) => [verdict.id, verdict])),
  );
}

/** What no later review has cleared: every lesser finding, and the grave ones of each wave's last round. */
function remaining(state: SessionState): ReviewFinding[] {
  return state.waves.flatMap((_, wave) => {
    const reviewers = tasksOfWave(state, wave).filter(({ report }) => report?.review);
    const last = Math.max(...reviewers.map(({ task }) => task.review?.round ?? 0));
    return reviewers.flatMap(({ task, report }) =>
      (report?.review?.findings ?? []).filter(
        (finding) => !isBlocking(finding) || task.review?.round === last,
      ),
    );
  });
}

export function remainingFindings(state: SessionState): string[] {
  const findings = mergeFindings(remaining(state));
  const lines = findings.slice(0, FINDINGS_SHOWN).map((finding) => {
    const fate = isBlocking(finding) ? " [no review has seen it fixed]" : "";
    return `${clip(describeFinding(finding), 200)}${fate}`;
  });

  return findings.length > FINDINGS_SHOWN
    ? [...lines, `and ${findings.length - FINDINGS_SHOWN} more`]
    : lines;
}

export function reviewNotes(state: SessionState): string[] {
  const isWanted = state.pinned.config.review !== "off" && !state.express;
  const unreviewed = state.waves.flatMap((_, wave) => {
    const tasks = tasksOfWave(state, wave);
    const hasWork = tasks.some(({ status, changed }) => status === "passed" && changed.length > 0);
    return isWanted && hasWork && !tasks.some(({ report }) => report?.review)
      ? `Wave ${wave + 1} was not reviewed.`
      : [];
  });

  const noPencil = reviewsOf(state).some(({ alignment }) => alignment === "unavailable");
  return [
    ...unreviewed,
    ...(state.solo && reviewsOf(state).length > 0
      ? ["With no subagents, the coordinator reviewed its own work."]
      : []),
    ...(noPencil ? ["The design review was skipped: the Pencil MCP server is not connected."] : []),
  ];
}

export function reviewStats(state: SessionState): ReviewStats {
  const reviews = reviewsOf(state);
  const findings = reviews.flatMap((review) => review.findings);
  const dropped = reviews.reduce((sum, review) => sum + review.dropped, 0);

  return {
    reviews: reviews.length,
    findings: findings.length,
    blocking: findings.filter(isBlocking).length,
    dropped,
  };
}
