import type { SessionEvent } from "./events.ts";
import { applyTaskEvent } from "./fold-task.ts";
import { freshCheckpoint } from "./initial-state.ts";
import { runOf } from "./select-steps.ts";
import type { SessionState } from "./state.ts";
import type { WorkflowEvent } from "./workflow.ts";

export const isWorkflowEvent = (event: SessionEvent): event is WorkflowEvent =>
  event.type === "step-changed" || event.type === "attempt-discarded";

export function applyWorkflowEvent(state: SessionState, event: WorkflowEvent): void {
  if (event.type === "step-changed") {
    state.steps.set(event.step, { ...runOf(state, event.step), ...event.change });
    if (state.phase.kind === "working") state.checkpoint = freshCheckpoint();
    return;
  }

  applyTaskEvent(state, { type: "task-given-up", task: event.task, reason: event.reason });
  const entry = state.tasks.get(event.task);
  if (entry) entry.replaced = true;
}
