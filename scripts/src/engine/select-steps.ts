import { count } from "../text/phrases.ts";
import { allTasks, isSettled, plannedOnly, tasksWithIds } from "./select.ts";
import type { SessionState } from "./state.ts";
import type { StepCondition, StepJob, StepRun, WorkflowStep } from "./workflow.ts";

const NOT_STARTED: StepRun = {
  status: "pending",
  output: "",
  note: "",
  attempts: 0,
  tasks: [],
  scores: null,
};

export const workflowSteps = ({ pinned }: SessionState): WorkflowStep[] =>
  pinned.workflow?.steps ?? [];

export const runOf = (state: SessionState, id: string): StepRun =>
  state.steps.get(id) ?? NOT_STARTED;

export const hasStepEnded = ({ status }: StepRun): boolean =>
  status !== "pending" && status !== "running";

export const isAfterClose = (step: WorkflowStep): boolean =>
  "afterClose" in step && step.afterClose;

/** How a step's id is spelt in the names of its variables. */
export const variableNameOf = (id: string): string => id.toUpperCase().replaceAll("-", "_");

export const isMeasured = ({ loop }: WorkflowStep): boolean => loop !== null && "metric" in loop;

/** A step's metric as a person would type it: the value itself where it only evaluates a variable. */
export function metricCommand(state: SessionState, { loop }: WorkflowStep): string | undefined {
  if (!loop || !("metric" in loop)) return undefined;

  const name = /^eval "\$WAVEGATE_(INPUT|OUTPUT_\w+)"$/.exec(loop.metric.run.trim())?.[1];
  if (name === "INPUT") return state.pinned.workflow?.input;
  const source = workflowSteps(state).find(({ id }) => `OUTPUT_${variableNameOf(id)}` === name);
  return source ? runOf(state, source.id).output : loop.metric.run;
}

/** As in "Shrink the bundle: from 24 to 11", for each step that has measured. */
export function describeMetrics(state: SessionState, withAttempts = false): string[] {
  return workflowSteps(state).flatMap(({ id, title }) => {
    const { scores, attempts } = runOf(state, id);
    if (!scores) return [];

    const kept = withAttempts ? `, with ${scores.kept} of ${count(attempts, "attempt")} kept.` : "";
    return `${title}: from ${scores.first} to ${scores.best}${kept}`;
  });
}

function holds(state: SessionState, { step, of, value, negated }: StepCondition): boolean {
  // An agent that is told to say `none` may say "None."
  const plain = (text: string): string => text.trim().toLowerCase().replace(/\.$/, "");
  return (plain(runOf(state, step)[of]) === plain(value)) !== negated;
}

/** Why a step whose needs have all ended does not run, if it does not. */
export function reasonToSkip(state: SessionState, step: WorkflowStep): string | undefined {
  const { needs, when } = step;
  const statusOf = (id: string): StepRun["status"] => runOf(state, id).status;

  const lost = needs.find(
    (id) => id !== when?.step && ["failed", "declined"].includes(statusOf(id)),
  );
  if (lost)
    return `It needs ${lost}, which ${statusOf(lost) === "failed" ? "failed" : "you declined"}.`;
  if (when) {
    const hasNoOutput = when.of === "output" && ["failed", "skipped"].includes(statusOf(when.step));
    return holds(state, when) && !hasNoOutput ? undefined : "Its condition does not hold.";
  }

  // A step that joins branches runs if any of them ran.
  const isCutOff = needs.length > 0 && needs.every((id) => statusOf(id) === "skipped");
  return isCutOff ? "All that it needs was skipped." : undefined;
}

/** The milliseconds that the budget still allows. */
export function timeLeft({ pinned, approvedAt, updatedAt }: SessionState): number {
  const used = Date.parse(updatedAt) - Date.parse(approvedAt ?? updatedAt);
  return (pinned.workflow?.budget.minutes ?? 0) * 60_000 - used;
}

/** Why the budget allows no step that starts `agents` more agents, if it does not. */
export function budgetProblem(state: SessionState, agents: number): string | undefined {
  const budget = state.pinned.workflow?.budget;
  if (!budget) return undefined;
  if (timeLeft(state) <= 0) return `The budget of ${budget.minutes} minutes is used up.`;

  const started = allTasks(state).filter(({ task }) => task.kind === "work").length;
  return agents > 0 && started + agents > budget.agents
    ? `The budget of ${budget.agents} agents is used up.`
    : undefined;
}

function jobOf(state: SessionState, step: WorkflowStep): StepJob["kind"] | undefined {
  const { status, scores, tasks } = runOf(state, step.id);
  if (status !== "running" || step.kind === "ask") return undefined;
  if (isMeasured(step) && !scores) return "measure";
  if (step.kind !== "prompt") return "command";

  const hasAttemptEnded = tasks.length > 0 && tasksWithIds(state, tasks).every(isSettled);
  return step.loop && hasAttemptEnded ? "judge" : undefined;
}

export function dueJobs(state: SessionState): StepJob[] {
  return workflowSteps(state).flatMap((step) => {
    const kind = jobOf(state, step);
    return kind ? { step: step.id, kind } : [];
  });
}

/** The steps that failed, but for those whose failure a `when` provides for. */
export function failedSteps(state: SessionState): string[] {
  const steps = workflowSteps(state);
  const isExpected = (id: string): boolean =>
    steps.some(({ when }) => when?.step === id && when.of === "status" && holds(state, when));
  return steps
    .map(({ id }) => id)
    .filter((id) => runOf(state, id).status === "failed" && !isExpected(id));
}

/** Whether the workflow has changed anything that a close would commit or carry over. */
export function hasWorkToClose(state: SessionState): boolean {
  return (
    state.ownership.adopted.size > 0 ||
    plannedOnly(allTasks(state)).some(({ changed, lastParked }) => changed.length > 0 || lastParked)
  );
}
