import type { Diagnostic, GateFailure } from "../gate/types.ts";
import type { Weakening } from "../integrity/kinds.ts";
import { testCountFell } from "../integrity/test-count.ts";
import { mergeFindings } from "../review/merge-findings.ts";
import {
  type CriterionVerdict,
  isBlocking,
  type Review,
  type ReviewFinding,
} from "../review/types.ts";
import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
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
 * The ways in which the session has made its checks easier, and that the user has neither approved
 * nor let through.
 */
export function openWeakenings(state: SessionState): Weakening[] {
  const { baseline, checkpoint, excused } = state;
  const found = checkpoint.inspection?.integrity.findings ?? [];

  // A lower number of tests is reported only where no finding in the diff already explains it.
  const isExplained = found.some(({ kind }) => kind.startsWith("test-"));
  const counted =
    baseline && checkpoint.gate && !isExplained ? testCountFell(baseline, checkpoint.gate) : [];

  return [...found, ...counted].filter(
    (weakening) => !excused.has(weakening.key) && !isDeclared(state, weakening),
  );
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
  };
}

export function reviewFailures(
  state: SessionState,
  { findings, unmet }: ReviewObjections,
): GateFailure[] {
  return asFailure("review", [
    ...unmet.map(({ task, says, evidence }) => ({
      file: state.tasks.get(task)?.changed[0] ?? null,
      line: null,
      test: null,
      message: `Task ${task} does not meet "${says}": ${evidence}`,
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
