import type { Diagnostic, GateFailure } from "../gate/types.ts";
import type { Weakening } from "../integrity/kinds.ts";
import { testCountFell } from "../integrity/test-count.ts";
import { mergeFindings } from "../review/merge-findings.ts";
import {
  type CriterionVerdict,
  isBlocking,
  type Review,
  type ReviewFinding,
  type TestVerdict,
} from "../review/types.ts";
import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import { oldTestRun, unexplainedFailures } from "./changed-behaviour.ts";
import { passedWriters, tasksOfWave } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

/**
 * Weakened checks and reviewers' findings hold a wave back as a red gate does. They take the form
 * of gate failures, so that the same code can describe them and find the tasks to blame.
 */
const asFailure = (check: string, diagnostics: Diagnostic[]): GateFailure[] =>
  diagnostics.length > 0 ? [{ check, command: null, diagnostics, tail: "", log: null }] : [];

/** Declaring any of these accounts for a lower number of tests. */
const LOWERS_TEST_COUNT = ["test-count-fell", "test-deleted", "test-skipped"];

/** Whether a passed task announced the weakening in its `declares`, which the user approved. */
function isDeclared(state: SessionState, { kind, file }: Weakening): boolean {
  return passedWriters(state).some(({ task: { declares = [], writes } }) =>
    kind === "test-count-fell"
      ? declares.some((declared) => LOWERS_TEST_COUNT.includes(declared))
      : declares.includes(kind) && scopeMatcher(compileScope(writes))(file),
  );
}

/**
 * The old tests that fail, where nobody has said that they may. A task says so by declaring
 * `behaviour-changed`, or by declaring what it did to the file, such as deleting its tests. That
 * does not cover an expected value that it changed there as well.
 */
function openBehaviourChanges(state: SessionState): Weakening[] {
  const { findings: found = [], changedExpectations = [] } =
    state.checkpoint.inspection?.integrity ?? {};
  const isAccountedFor = ({ file }: Weakening): boolean =>
    !changedExpectations.some((changed) => changed.file === file) &&
    found.some(
      (other) =>
        other.file === file && other.kind !== "suppression-added" && isDeclared(state, other),
    );

  return unexplainedFailures(state).filter(
    (failure) => !isDeclared(state, failure) && !isAccountedFor(failure),
  );
}

function countFindings(state: SessionState, found: readonly Weakening[]): Weakening[] {
  const { baseline, checkpoint } = state;
  if (!baseline || !checkpoint.gate) return [];

  // A lower number of tests is reported only where nothing else already explains it.
  const isExplained =
    oldTestRun(state)?.explainsCount ||
    found.some(
      ({ kind }) => kind === "test-deleted" || kind === "test-skipped" || kind === "test-focused",
    );
  return testCountFell(baseline, checkpoint.gate).filter(({ final }) => final || !isExplained);
}

/**
 * The ways in which the session has made its checks easier, and that the user has neither approved
 * nor let through. Where a reviewer is yet to judge the old tests that fail, those are left out.
 */
export function openWeakenings(state: SessionState, { awaitsReview = false } = {}): Weakening[] {
  const found = state.checkpoint.inspection?.integrity.findings ?? [];
  const changes = awaitsReview ? [] : openBehaviourChanges(state);

  // A lost test or assertion matters no more once the old test has passed, or may fail.
  const judged = oldTestRun(state)?.judged ?? [];
  const standing = found.filter(
    ({ key, file }) => !judged.includes(key) || changes.some((change) => change.file === file),
  );

  const open = [...standing, ...countFindings(state, found)].filter(
    (weakening) => !state.excused.has(weakening.key) && !isDeclared(state, weakening),
  );
  return [...open, ...changes];
}

export function weakeningFailures(weakenings: readonly Weakening[]): GateFailure[] {
  return asFailure(
    "integrity",
    weakenings.map(({ file, line, kind, message }) => ({
      file: file || null,
      line,
      test: null,
      message: `${kind}: ${message}`,
    })),
  );
}

/** The current wave's reviewers of one round. */
export function reviewersOf(state: SessionState, round = state.review.round): TaskState[] {
  return tasksOfWave(state).filter(({ task }) => task.review?.round === round);
}

export function reviewsOf(tasks: readonly TaskState[]): Review[] {
  return tasks.map(({ report }) => report?.review).filter((review) => review !== undefined);
}

export interface ReviewObjections {
  findings: ReviewFinding[];
  unmet: CriterionVerdict[];
  bent: TestVerdict[];
}

export function objectionsOf(reviewers: readonly TaskState[]): ReviewObjections {
  const reviews = reviewsOf(reviewers);
  // Any drift from the design is to be fixed, however slight the reviewer calls it.
  const blocking = reviews.flatMap(({ findings, alignment }) =>
    alignment === "drift" ? findings : findings.filter(isBlocking),
  );

  return {
    findings: mergeFindings(blocking),
    unmet: reviews.flatMap(({ verdicts }) => verdicts.filter(({ met }) => !met)),
    bent: reviews.flatMap(({ tests = [] }) => tests.filter(({ bent }) => bent)),
  };
}

export function reviewFailures(
  state: SessionState,
  { findings, unmet, bent }: ReviewObjections,
): GateFailure[] {
  return asFailure("review", [
    ...unmet.map(({ task, says, evidence }) => ({
      file: state.tasks.get(task)?.changed[0] ?? null,
      line: null,
      test: null,
      message: `Task ${task} does not meet "${says}": ${evidence}`,
    })),
    ...bent.map(({ file, failure, evidence }) => ({
      file,
      line: null,
      test: null,
      message: `A test was bent to fit the code: ${evidence} Put it back, and fix the code. ${failure}`,
    })),
    ...findings.map(({ file, line, severity, message, fix }) => ({
      file,
      line,
      test: null,
      message: `${severity}: ${message}${fix ? ` Suggested: ${fix}` : ""}`,
    })),
  ]);
}

/** What the last review objected to, unless a fix has passed since or the user has settled it. */
export function standingReviewFailures(state: SessionState): GateFailure[] {
  const { settled, fix } = state.review;
  if (settled || state.tasks.get(fix ?? "")?.status === "passed") return [];
  return reviewFailures(state, objectionsOf(reviewersOf(state)));
}
