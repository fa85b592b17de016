import type { Question } from "../../engine/question.ts";
import type { SessionState } from "../../engine/state.ts";

/** The answer that may be given with no person there: one that waives nothing and loses nothing. */
export function takeableAnswer(
  state: SessionState,
  { topic, choices }: Question,
): string | undefined {
  switch (topic.kind) {
    case "baseline":
      return "require";
    case "strays":
      return "leave";
    case "overwritten":
      return "undo";
    case "red":
      if (choices.some(({ id }) => id === "undo")) return "undo";
      // Where the critic gave no review, nothing speaks against the work, and planning it again would not help.
      return choices.some(({ id }) => id === "review") ? undefined : "carry";
    case "blocked": {
      // Too narrow paths and a false premise are faults of the plan. The work is parked, and the planner tries again.
      const isPlans =
        topic.paths.length > 0 || state.tasks.get(topic.task)?.task.role === "discovery";
      return isPlans ? "carry" : undefined;
    }
    default:
      return undefined;
  }
}
