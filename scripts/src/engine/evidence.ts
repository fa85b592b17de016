// How much a passed task has shown, and what follows from that for its issue.

import { statementsOf } from "../plan/types.ts";
import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import type { Checkbox } from "../tracker/checkboxes.ts";
import type { Chore } from "./decision.ts";
import type { AcceptanceResult } from "./events.ts";
import { reviewsOf } from "./objections.ts";
import { allTasks, finishedIssues, tasksIn } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

/** `proved` commands failed without the task's code. Any other that passed is `held`. */
export interface Levels {
  proved: number;
  held: number;
}

export const levelOfResult = ({ evidence }: AcceptanceResult): keyof Levels =>
  evidence === "proved" ? "proved" : "held";

export function evidenceOfTasks(tasks: readonly TaskState[]): Levels {
  // An interim task shows that something fails, which is no evidence for the work.
  const levels = tasks.flatMap(({ task, results }) =>
    task.interim ? [] : results.filter(({ passed }) => passed).map(levelOfResult),
  );
  const proved = levels.filter((level) => level === "proved").length;
  return { proved, held: levels.length - proved };
}

/** The chore that tries a passed task's commands on the code from before it, if one has yet to be. */
export function dueTrial(state: SessionState): Chore | undefined {
  const due = tasksIn(state, "passed").find(({ results }) =>
    results.some(({ evidence }) => evidence === "due"),
  );
  return due && { kind: "verify", task: due.task.id };
}

/** The checkboxes that a passed task's commands cover, or its criteria that a reviewer found met. */
function boxesMet(state: SessionState, { task }: TaskState): number[] {
  const verdicts = reviewsOf(allTasks(state)).flatMap((review) => review.verdicts);
  const isMet = (says: string): boolean =>
    verdicts.findLast(({ id }) => id === `${task.id}#${statementsOf(task).indexOf(says) + 1}`)
      ?.met === true;
  return task.accept.flatMap(({ says, covers = [] }) =>
    says === undefined || isMet(says) ? covers : [],
  );
}

function changedNothing({ ownership }: SessionState, { task, changed }: TaskState): boolean {
  if (task.writes.length === 0 || changed.length > 0) return false;
  return ![...ownership.adopted].some(scopeMatcher(compileScope(task.writes)));
}

export interface Remainder {
  /** The open checkboxes that nothing has shown to be done. */
  boxes: Checkbox[];
  /** The tasks that were to write something and changed nothing. */
  idle: string[];
}

/** What keeps an issue open although its tasks passed; undefined if nothing does. */
export function remainderOf(state: SessionState, issue: number): Remainder | undefined {
  const tasks = tasksIn(state, "passed").filter(({ task }) => task.issue === issue);
  const idle = tasks.filter((entry) => changedNothing(state, entry));
  const met = tasks
    .filter((entry) => !idle.includes(entry))
    .flatMap((entry) => boxesMet(state, entry));
  const boxes = (state.issueFacts.get(issue)?.boxes ?? []).filter(
    ({ number }) => !met.includes(number),
  );
  return boxes.length + idle.length > 0
    ? { boxes, idle: idle.map(({ task }) => task.id) }
    : undefined;
}

/** The issues that the session closes: open ones whose tasks passed and left nothing to do. */
export function issuesToClose(state: SessionState): number[] {
  return finishedIssues(state).filter(
    (issue) => !state.issueFacts.get(issue)?.objection && !remainderOf(state, issue),
  );
}
