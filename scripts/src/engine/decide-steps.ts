import { clip } from "../text/phrases.ts";
import { giveUpAll } from "./decide-tasks.ts";
import { ask, type Decision, doChore, record } from "./decision.ts";
import type { SessionEvent } from "./events.ts";
import { makeQuestion } from "./questions.ts";
import { isSettled, tasksIn, tasksWithIds } from "./select.ts";
import {
  budgetProblem,
  dueJobs,
  failedSteps,
  hasStepEnded,
  hasWorkToClose,
  isAfterClose,
  isMeasured,
  reasonToSkip,
  runOf,
  workflowSteps,
} from "./select-steps.ts";
import type { SessionState } from "./state.ts";
import { itemsOfStep, tasksOfAttempt } from "./step-tasks.ts";
import type { AskStep, PromptStep, StepRun, WorkflowStep } from "./workflow.ts";

export const stepChanged = ({ id }: WorkflowStep, change: Partial<StepRun>): SessionEvent => ({
  type: "step-changed",
  step: id,
  change,
});

/** A metric that has been improved as far as the budget allows is no failure. */
function outOfBudget(state: SessionState, step: WorkflowStep, problem: string): SessionEvent {
  const { attempts, note } = runOf(state, step.id);
  const status = isMeasured(step) && attempts > 0 ? "passed" : "failed";
  return stepChanged(step, { status, note: `${note}\n${problem}`.trim() });
}

function startEvents(state: SessionState, step: WorkflowStep): SessionEvent[] {
  if (!step.needs.every((id) => hasStepEnded(runOf(state, id)))) return [];

  const note = reasonToSkip(state, step);
  if (note) return [stepChanged(step, { status: "skipped", note })];

  // Anything that ran beside a metric would disturb it, and might be put back with an attempt.
  const running = workflowSteps(state).filter(({ id }) => runOf(state, id).status === "running");
  if (running.some(isMeasured) || (isMeasured(step) && running.length > 0)) return [];

  const problem = isAfterClose(step) ? undefined : budgetProblem(state, 0);
  return [problem ? outOfBudget(state, step, problem) : stepChanged(step, { status: "running" })];
}

function attemptEvents(state: SessionState, step: PromptStep): SessionEvent[] {
  const items = itemsOfStep(state, step);
  if (!items) {
    return [stepChanged(step, { status: "failed", note: `${step.each} printed no JSON list.` })];
  }
  if (items.length === 0) return [stepChanged(step, { status: "passed", note: "Nothing to do." })];

  const problem = budgetProblem(state, items.length);
  if (problem) return [outOfBudget(state, step, problem)];

  const tasks = tasksOfAttempt(state, step, items);
  return [
    ...tasks.map((task): SessionEvent => ({ type: "task-added", task })),
    stepChanged(step, { tasks: tasks.map(({ id }) => id) }),
  ];
}

function promptEvents(state: SessionState, step: PromptStep): SessionEvent[] {
  const { tasks, scores } = runOf(state, step.id);
  if (isMeasured(step) && !scores) return [];
  if (tasks.length === 0) return attemptEvents(state, step);

  const entries = tasksWithIds(state, tasks);
  if (step.loop || !entries.every(isSettled)) return [];

  const lost = entries.find(({ status }) => status !== "passed");
  return [
    stepChanged(step, {
      status: lost ? "failed" : "passed",
      attempts: 1,
      output: entries.map(({ report }) => report?.note ?? "").join("\n"),
      note: lost ? clip(`${lost.giveUp?.reason} ${lost.failure ?? ""}`.trim(), 2000) : "",
    }),
  ];
}

/** The events of the first step that can move on by the state alone. */
function nextEvents(state: SessionState, steps: readonly WorkflowStep[]): SessionEvent[] {
  for (const step of steps) {
    const { status } = runOf(state, step.id);
    let events: SessionEvent[] = [];
    if (status === "pending") events = startEvents(state, step);
    else if (status === "running" && step.kind === "prompt") events = promptEvents(state, step);
    if (events.length > 0) return events;
  }
  return [];
}

function askStep(state: SessionState, step: AskStep): Decision {
  const shown = step.needs.map((id) => clip(runOf(state, id).output.trim(), 2000)).filter(Boolean);
  // The recommended answer is the first, and must never be the one that does more.
  const offers = step.choices?.map((choice) => [choice, choice]) ?? [
    ["no", "No"],
    ["yes", "Yes"],
  ];
  const topic = { kind: "step", step: step.id, declines: step.choices ? null : "no" } as const;
  return ask(
    makeQuestion(state, topic, [...shown, step.text].join("\n\n"), Object.fromEntries(offers)),
  );
}

/**
 * Moves a workflow's steps on. `forTasks` is what the wave's tasks make due. Undefined once steps
 * and tasks have all ended, and the wave's checks are next.
 */
export function decideSteps(
  state: SessionState,
  forTasks: Decision | undefined,
): Decision | undefined {
  if (!state.pinned.workflow) return forTasks;

  const steps = workflowSteps(state).filter((step) => !isAfterClose(step));
  const events = nextEvents(state, steps);
  if (events.length > 0) return record(...events);
  if (forTasks && !(forTasks.action === "wait" && forTasks.on === "agents")) return forTasks;
  if (dueJobs(state).length > 0) return doChore({ kind: "steps" });

  const asking = steps.find(
    (step): step is AskStep => step.kind === "ask" && runOf(state, step.id).status === "running",
  );
  if (asking) return askStep(state, asking);
  if (forTasks) return forTasks;

  // A test that was written to fail must not be left to the gate's fixers once its step is lost.
  const interim = tasksIn(state, "passed").filter(({ task }) => task.interim);
  if (interim.length > 0 && failedSteps(state).length > 0) {
    return record(...giveUpAll(interim, "The step that was to follow it failed."));
  }
  if (hasWorkToClose(state)) return undefined;

  // With nothing to commit there is no close to wait for.
  return decideAfterClose(state) ?? record({ type: "ended", outcome: "closed" });
}

/** Runs the steps that wait for the close. Undefined once they have ended. */
export function decideAfterClose(state: SessionState): Decision | undefined {
  const events = nextEvents(state, workflowSteps(state).filter(isAfterClose));
  if (events.length > 0) return record(...events);

  const waiting = new Set(
    workflowSteps(state)
      .filter(isAfterClose)
      .map(({ id }) => id),
  );
  return dueJobs(state).some(({ step }) => waiting.has(step))
    ? doChore({ kind: "steps" })
    : undefined;
}
