import { type Decision, doChore } from "./decision.ts";
import { tasksIn } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

const MAX_PLAN_REVISIONS = 2;

/** The reviews that the worker has a runner do. They are never offered to the coordinator. */
export const dueOutsideReviews = (state: SessionState): TaskState[] =>
  tasksIn(state, "pending").filter(({ task }) => task.runner);

/** Has a plan challenged and revised before the user first sees it. Undefined once they may. */
export function decidePlanReview(state: SessionState): Decision | undefined {
  const { config, workflow } = state.pinned;
  const { rounds, isCurrent, objections } = state.planReview;
  const isOver = rounds > MAX_PLAN_REVISIONS || (rounds > 0 && objections.length === 0);
  if (!config["plan-review"] || workflow || isOver) return undefined;
  return isCurrent ? { action: "plan" } : doChore({ kind: "challenge-plan" });
}
