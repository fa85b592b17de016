import { deliveryOf } from "../engine/phase.ts";
import { runOf, variableNameOf, workflowSteps } from "../engine/select-steps.ts";
import type { SessionState } from "../engine/state.ts";
import type { WorkflowStep } from "../engine/workflow.ts";
import { launcherPath } from "../process/plugin.ts";
import { readIfPresent } from "../store/files.ts";
import { withoutCommitLine } from "./commit-line.ts";
import { reportFile, type Session, sessionPath } from "./journal/session-files.ts";

/** In characters. Linux refuses to start a program with a variable of over 128 KB. */
const MOST_IN_VARIABLE = 30_000;

export const outputFile = (session: Session, step: string): string =>
  sessionPath(session, "steps", `${step}.txt`);

function taskReport(session: Session, state: SessionState, id: string): string {
  const note = state.tasks.get(id)?.report?.note;
  const rest = withoutCommitLine(readIfPresent(reportFile(session, id)) ?? "");
  return [note, rest].filter(Boolean).join("\n");
}

/** A command's standard output, an agent's report, or the user's answer. */
export function wholeOutput(session: Session, state: SessionState, step: WorkflowStep): string {
  const { output, tasks } = runOf(state, step.id);
  if (step.kind === "ask") return output;
  if (step.kind !== "prompt") {
    return (readIfPresent(outputFile(session, step.id)) ?? "").replace(/\r?\n$/, "");
  }

  const reports = tasks.map((id) =>
    state.tasks.get(id)?.status === "passed" ? taskReport(session, state, id) : null,
  );
  return step.each === null ? (reports[0] ?? "") : JSON.stringify(reports);
}

/** The environment through which a workflow's commands get its input and earlier results. */
export function workflowVariables(session: Session, state: SessionState): Record<string, string> {
  const { workflow } = state.pinned;
  if (!workflow) return {};

  const delivery = deliveryOf(state);
  const variables: Record<string, string> = {
    WAVEGATE_INPUT: workflow.input,
    WAVEGATE_CLI: launcherPath(),
    WAVEGATE_OUTPUTS: sessionPath(session, "steps"),
    WAVEGATE_COMMIT: delivery?.commit.id ?? "",
    WAVEGATE_PUSHED: delivery?.push?.status === "pushed" ? "1" : "",
  };
  for (const step of workflowSteps(state)) {
    const name = variableNameOf(step.id);
    const output = wholeOutput(session, state, step).replaceAll("\0", "");
    variables[`WAVEGATE_OUTPUT_${name}`] = output.slice(0, MOST_IN_VARIABLE);
    variables[`WAVEGATE_STATUS_${name}`] = runOf(state, step.id).status;
  }
  return variables;
}
