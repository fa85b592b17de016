import type { SessionConfig } from "../config/session-config.ts";
import { isUiPath } from "../plan/choose-agent.ts";
import { statementsOf } from "../plan/types.ts";
import { choosePanel, LEAD_REVIEWER } from "../review/choose-panel.ts";
import { isRepeat } from "../review/merge-findings.ts";
import type { ReviewAssignment } from "../review/types.ts";
import { testsToJudge } from "./changed-behaviour.ts";
import { ask, type Decision, record } from "./decision.ts";
import { describeGateFailures } from "./describe-failures.ts";
import { outsideReviewTasks, reviewTasks } from "./engine-tasks.ts";
import type { SessionEvent } from "./events.ts";
import { reviewFixTask } from "./lesser-findings.ts";
import { objectionsOf, type ReviewObjections, reviewersOf, reviewFailures } from "./objections.ts";
import { reasonToSkipReview } from "./review-need.ts";
import { reviewQuestion, unreviewedQuestion } from "./review-questions.ts";
import { reviewedTasks } from "./select.ts";
import type { SessionState } from "./state.ts";

const MAX_REVIEW_ROUNDS = 2;

function chooseJudges(mode: SessionConfig["review"], files: string[]): string[] {
  if (mode === "off") return [];
  return mode === "panel" ? choosePanel(files) : [LEAD_REVIEWER];
}

/** The reviewers that a round needs, and what each is to do. */
function assignments(state: SessionState, round: number): [agent: string, ReviewAssignment][] {
  const { review, pencil } = state.pinned.config;
  const subjects = reviewedTasks(state);
  if (subjects.length === 0 || (round === 1 && reasonToSkipReview(state))) return [];

  const files = [...new Set(subjects.flatMap(({ changed }) => changed))];
  const statements = subjects.flatMap(({ task }) =>
    statementsOf(task).map((says, at) => ({ id: `${task.id}#${at + 1}`, task: task.id, says })),
  );
  const tests = testsToJudge(state);
  const forLead = { statements, ...(tests.length > 0 && { tests }) };
  const wanted = chooseJudges(review, files).map((agent): [string, ReviewAssignment] => [
    agent,
    { round, stance: "judge", ...(agent === LEAD_REVIEWER ? forLead : { statements: [] }) },
  ]);

  const buildsUi = subjects.some(
    ({ task, changed }) => task.role.startsWith("impl-") && changed.some(isUiPath),
  );
  // The design is read through the user's Pencil MCP server, which only an agent without a fixed
  // list of tools can reach.
  if (pencil && buildsUi) {
    wanted.push(["general-purpose", { round, stance: "design", statements: [] }]);
  }

  return wanted;
}

const addReviewTasks = (
  state: SessionState,
  wanted: [string, ReviewAssignment][],
): SessionEvent[] => reviewTasks(state, wanted).map((task) => ({ type: "task-added", task }));

export function nextReviewRound(state: SessionState): SessionEvent[] {
  const round = state.review.round + 1;
  const own = addReviewTasks(state, assignments(state, round));
  const isWanted = own.length > 0 && state.pinned.config.review !== "off";
  const outside = isWanted ? outsideReviewTasks(state, round, own.length) : [];
  return [...own, ...outside.map((task): SessionEvent => ({ type: "task-added", task }))];
}

function startRound(state: SessionState): Decision | undefined {
  const events = nextReviewRound(state);
  return events.length > 0 ? record(...events) : undefined;
}

function hasRepeats(earlier: ReviewObjections, now: ReviewObjections): boolean {
  return (
    now.unmet.some(({ id }) => earlier.unmet.some((verdict) => verdict.id === id)) ||
    now.bent.some(({ keys }) =>
      earlier.bent.some((known) => known.keys.some((key) => keys.includes(key))),
    ) ||
    now.findings.some((finding) => earlier.findings.some((known) => isRepeat(known, finding)))
  );
}

/** A panel that agrees may share a blind spot, so one more reviewer argues the opposite. */
function challengePanel(state: SessionState): Decision | undefined {
  const { round } = state.review;
  const isChallenged = reviewersOf(state).some(({ task }) => task.review?.stance === "contrary");
  if (state.pinned.config.review !== "panel" || round > 1 || isChallenged) return undefined;
  return record(
    ...addReviewTasks(state, [[LEAD_REVIEWER, { round, stance: "contrary", statements: [] }]]),
  );
}

/** Has a wave reviewed and its blocking findings fixed. Undefined once the wave may end. */
export function decideReview(state: SessionState): Decision | undefined {
  const { round, fix, settled } = state.review;
  if (settled || reviewedTasks(state).length === 0) return undefined;
  if (round === 0) return startRound(state);

  const reviewers = reviewersOf(state);
  const unfinished = reviewers.find(({ status }) => status !== "passed");
  if (unfinished) return ask(unreviewedQuestion(state, unfinished));

  const objections = objectionsOf(reviewers);
  const failures = reviewFailures(state, objections);
  const mismatch = reviewers.find(({ report }) => report?.review?.alignment === "mismatch");
  if (failures.length === 0 && !mismatch) return challengePanel(state);

  if (fix !== null) {
    if (state.tasks.get(fix)?.status !== "passed") {
      return ask(reviewQuestion(state, failures, "The review's findings could not be fixed"));
    }
    return round < MAX_REVIEW_ROUNDS ? startRound(state) : undefined;
  }

  if (mismatch) {
    const note = mismatch.report?.note || "no note";
    return ask(reviewQuestion(state, failures, `The UI does not match its design (${note})`));
  }
  if (hasRepeats(objectionsOf(reviewersOf(state, round - 1)), objections)) {
    return ask(reviewQuestion(state, failures, "The review found the same fault twice"));
  }

  const task = reviewFixTask(state, describeGateFailures(failures));
  return record({ type: "task-added", task }, { type: "review-answered", fix: task.id });
}
