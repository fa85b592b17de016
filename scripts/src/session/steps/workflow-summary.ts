import { hasEnded } from "../../engine/phase.ts";
import {
  describeMetrics,
  failedSteps,
  hasStepEnded,
  isAfterClose,
  runOf,
  workflowSteps,
} from "../../engine/select-steps.ts";
import type { SessionState } from "../../engine/state.ts";
import type { StepStatus } from "../../engine/workflow.ts";
import { clip, listSome } from "../../text/phrases.ts";
import type { Session } from "../journal/session-files.ts";
import { wholeOutput } from "../workflow-variables.ts";

const OUTPUT_SHOWN = 500;
/** What an agent that only reads has found is the workflow's result. */
const FINDINGS_SHOWN = 6000;

export interface WorkflowSummary {
  name: string;
  /** No step failed unforeseen, and none is left. */
  passed: boolean;
  steps: {
    id: string;
    status: StepStatus;
    output?: string;
    note?: string;
    metric?: { first: number; best: number; kept: number; attempts: number };
  }[];
}

function hasWorkflowPassed(state: SessionState): boolean {
  const isLeft = workflowSteps(state).some(
    (step) => !hasStepEnded(runOf(state, step.id)) && (hasEnded(state) || !isAfterClose(step)),
  );
  return !isLeft && failedSteps(state).length === 0;
}

export function summariseWorkflow(session: Session, state: SessionState): WorkflowSummary {
  const steps = workflowSteps(state).map((step) => {
    const { status, output, note, scores, attempts } = runOf(state, step.id);
    const isFinding = step.kind === "prompt" && step.paths.length === 0;
    const shown = isFinding
      ? clip(wholeOutput(session, state, step), FINDINGS_SHOWN)
      : clip(output, OUTPUT_SHOWN);

    return {
      id: step.id,
      status,
      ...(shown && { output: shown }),
      ...(note && { note }),
      ...(scores && { metric: { ...scores, attempts } }),
    };
  });
  return { name: state.pinned.workflow?.name ?? "", passed: hasWorkflowPassed(state), steps };
}

/** How the workflow went, in a few sentences. */
export function describeWorkflow(state: SessionState): string {
  const name = state.pinned.workflow?.name;
  const failed = failedSteps(state);
  const metrics = describeMetrics(state, true);
  const left = [...state.ownership.left];

  let verdict = `The workflow ${name} passed.`;
  if (failed.length > 0) verdict = `The workflow ${name} failed at ${listSome(failed)}.`;
  else if (!hasWorkflowPassed(state)) verdict = `The workflow ${name} did not run to its end.`;
  return [verdict, ...metrics, left.length > 0 && `Left uncommitted: ${listSome(left)}.`]
    .filter(Boolean)
    .join(" ");
}
