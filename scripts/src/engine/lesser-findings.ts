// Medium and low findings hold nothing up, but they are not left lying where a fix is cheap.

import type { Task } from "../plan/types.ts";
import { mergeFindings } from "../review/merge-findings.ts";
import { describeFinding, isBlocking, type ReviewFinding } from "../review/types.ts";
import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import { count } from "../text/phrases.ts";
import { fixTask } from "./engine-tasks.ts";
import { reviewsOf } from "./objections.ts";
import type { Question, RedTopic } from "./question.ts";
import { makeQuestion } from "./questions.ts";
import { allTasks, tasksIn, tasksOfWave } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

const listed = (findings: readonly ReviewFinding[]): string =>
  findings
    .map(
      (finding) =>
        `- ${describeFinding(finding)}${finding.fix ? ` Suggested: ${finding.fix}` : ""}`,
    )
    .join("\n");

/** The passed fix tasks that had a finding in their brief. */
function fixersOf(state: SessionState, finding: ReviewFinding): TaskState[] {
  return tasksIn(state, "passed").filter(
    ({ task }) => task.kind === "fix" && task.brief.includes(describeFinding(finding)),
  );
}

/**
 * Whether a fixer had this reviewer's finding, and a later reviewer was shown the repair. If that
 * one still objects, it is a finding of its own.
 */
export function wasRepaired(state: SessionState, by: TaskState, finding: ReviewFinding): boolean {
  const follows = (later: TaskState, earlier: TaskState): boolean =>
    (later.start?.entry ?? 0) > (earlier.start?.entry ?? Number.POSITIVE_INFINITY);
  const waveOf = ({ task }: TaskState): number =>
    state.waves.findIndex(({ tasks }) => tasks.includes(task.id));
  return fixersOf(state, finding).some(
    (fixer) =>
      follows(fixer, by) &&
      fixer.changed.length > 0 &&
      tasksOfWave(state, waveOf(fixer)).some(
        (other) => other.report?.review && follows(other, fixer),
      ),
  );
}

/** The lesser findings that no fixer has had, in files that a fixer may write. */
function openLesserFindings(state: SessionState, { writes }: Task): ReviewFinding[] {
  const isWritable = scopeMatcher(compileScope(writes));
  const all = reviewsOf(allTasks(state)).flatMap(({ findings }) => findings);
  return mergeFindings(all).filter(
    (finding) =>
      !isBlocking(finding) && isWritable(finding.file) && fixersOf(state, finding).length === 0,
  );
}

/** A task that fixes what a review objects to, and the lesser findings in its files as well. */
export function reviewFixTask(state: SessionState, objections: string): Task {
  const task = fixTask(state, "Fix what the review found", objections);
  const others = openLesserFindings(state, task).filter(
    (finding) => !objections.includes(describeFinding(finding)),
  );
  if (others.length === 0) return task;

  return {
    ...task,
    brief: `${objections}\n\nAlso found in your files. Fix those that are right:\n${listed(others)}`,
  };
}

/** The offer that comes with the step before close. Closing declines it, so it holds nothing up. */
export function repairOffer(state: SessionState): Question | undefined {
  const isBeforeClose = state.phase.kind === "working" && state.wave >= state.waves.length;
  if (!isBeforeClose || state.workWithheld || state.question) return undefined;

  const medium = openLesserFindings(state, fixTask(state, "", "")).filter(
    ({ severity }) => severity === "medium",
  );
  if (medium.length === 0) return undefined;

  const topic: RedTopic = {
    kind: "red",
    cause: "review",
    offenders: [],
    failure: `The review found:\n${listed(medium)}`,
    refusedClose: null,
  };
  const text = `The review left ${count(medium.length, "medium finding")}, which can be repaired before the close.`;
  return {
    ...makeQuestion(state, topic, text, { repair: "Have an agent fix them first" }),
    id: "findings",
  };
}
