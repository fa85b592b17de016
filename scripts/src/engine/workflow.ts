import type { Criterion } from "../plan/types.ts";

/** Compares an earlier step's status or output with a value. */
export interface StepCondition {
  step: string;
  of: "status" | "output";
  value: string;
  negated: boolean;
}

export interface Metric {
  /** Prints a number as the last one in its output. */
  run: string;
  better: "lower" | "higher";
}

export type Loop = { max: number; until: string } | { max: number; metric: Metric };

interface CommonStep {
  id: string;
  title: string;
  needs: string[];
  when: StepCondition | null;
  loop: Loop | null;
  /** What it may write. A command may write elsewhere too, but that is not committed. */
  paths: string[];
  timeoutSeconds: number;
}

export interface RunStep extends CommonStep {
  /** `text` is a shell command, or the source of a zx script. */
  kind: "run" | "script";
  text: string;
  /** It runs once the session's commit is made and pushed. */
  afterClose: boolean;
}

export interface PromptStep extends CommonStep {
  kind: "prompt";
  text: string;
  accept: Criterion[];
  agent: string | null;
  model: string | null;
  /** The step whose output is a JSON list, with one task to make for each item. */
  each: string | null;
  tests: "only" | "untouched" | null;
  /** Its acceptance shows a state that a later step ends, such as a failing test. */
  interim: boolean;
}

export interface AskStep extends CommonStep {
  kind: "ask";
  text: string;
  /** null for yes or no. */
  choices: string[] | null;
}

export type WorkflowStep = RunStep | PromptStep | AskStep;

interface WorkflowBudget {
  minutes: number;
  agents: number;
  /** These two hold in a headless run, where runners report them. */
  tokens: number | null;
  cost: number | null;
}

/** A workflow with its input, as a session keeps it. */
export interface PinnedWorkflow {
  name: string;
  input: string;
  steps: WorkflowStep[];
  budget: WorkflowBudget;
  /** Set for a project's own workflow that the user has not seen in this form. */
  unseen: { file: string; text: string; digest: string } | null;
}

/** `declined` is a no from the user. */
export type StepStatus = "pending" | "running" | "passed" | "failed" | "declined" | "skipped";

export interface StepRun {
  status: StepStatus;
  /** The start of its output, with secrets masked. The whole is in the session's folder. */
  output: string;
  /** Why it failed or was skipped, or how its loop went. */
  note: string;
  /** The attempts that have ended. */
  attempts: number;
  /** The tasks of a prompt step's current attempt. */
  tasks: string[];
  /** The metric before the first attempt, and the best that was kept. */
  scores: { first: number; best: number; kept: number } | null;
}

export type WorkflowEvent =
  | { type: "step-changed"; step: string; change: Partial<StepRun> }
  /** An attempt is put back. Unlike a task that was given up, it leaves nothing to carry over. */
  | { type: "attempt-discarded"; task: string; reason: string };

/** Work for the background worker on one step. */
export interface StepJob {
  step: string;
  /** `measure` takes a metric before the first attempt; `judge` ends an agent's attempt. */
  kind: "command" | "measure" | "judge";
}
