import type { Task } from "../plan/types.ts";
import { metricCommand, runOf, workflowSteps } from "./select-steps.ts";
import type { SessionState } from "./state.ts";

/**
 * What judges a task that has no commands of its own: the gate's checks for a fix or a workflow's
 * writer, and the metric for an attempt at one. Its agent may run them unasked.
 */
export function commandsThatJudge(state: SessionState, task: Task): string[] {
  const step = workflowSteps(state).find(({ id }) => runOf(state, id).tasks.includes(task.id));
  if (task.kind !== "fix" && !(step && task.writes.length > 0)) return [];

  const metric = step && metricCommand(state, step);
  const wasSkipped = (name: string): boolean =>
    state.baseline?.checks.some((check) => check.name === name && check.status === "skip") ?? false;
  const checks = state.pinned.gate.checks.flatMap(({ name, command, cwd }) =>
    command && cwd === "." && !wasSkipped(name) ? command : [],
  );
  return [...(metric ? [metric] : []), ...checks];
}
