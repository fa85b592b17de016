// A workflow has no plan to carry a commit message, so one is made from its agents' reports.
import { passedWriters } from "../../engine/select.ts";
import { describeMetrics } from "../../engine/select-steps.ts";
import type { SessionState } from "../../engine/state.ts";

/**
 * The last writer's subject, since earlier steps prepare for it. No one attempt speaks for a metric
 * that several have improved.
 */
export function workflowSubject(state: SessionState): string {
  const writers = passedWriters(state).filter(({ task }) => task.kind === "work");
  const [metric] = describeMetrics(state);
  const offered = writers.findLast(({ report }) => report?.subject)?.report?.subject;
  return (metric && writers.length > 1 ? metric : (offered ?? metric)) ?? state.goal ?? "";
}
