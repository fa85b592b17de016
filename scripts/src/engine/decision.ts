import type { SessionEvent } from "./events.ts";
import type { ExtensionPoint } from "./extension.ts";
import type { Question } from "./question.ts";

/**
 * Work with side effects. The background worker does one at a time, and each is safe to do again
 * after a crash.
 */
export type Chore =
  | { kind: "baseline" }
  | { kind: "verify"; task: string }
  | { kind: "merge"; task: string }
  | { kind: "save-work" }
  | { kind: "park" }
  | { kind: "put-back" }
  | { kind: "steps" }
  | { kind: "outside-review" }
  | { kind: "challenge-plan" }
  | { kind: "inspect" }
  | { kind: "gate"; variant: "incremental" | "full-gate" }
  | { kind: "recheck" }
  | { kind: "stop"; stop: Stop }
  | { kind: "commit" }
  | { kind: "push" }
  | { kind: "file-issues" }
  | { kind: "finish" };

/** What the coordinator does next. `present` turns it into a step, with words and commands. */
export type Move =
  | { action: "plan" }
  | { action: "await-approval" }
  /** `fresh` are those of `tasks` that have not been offered before. */
  | { action: "dispatch"; tasks: string[]; fresh: string[] }
  | { action: "wait"; on: "agents"; running: string[] }
  | { action: "wait"; on: "checks"; chore: Chore }
  | { action: "wait"; on: "user" }
  | { action: "ask"; question: Question }
  | { action: "close" }
  | { action: "done" };

/** Either a move, or events that follow from the state alone and come first. */
export type Decision = Move | { action: "record"; events: SessionEvent[] };

export const record = (...events: SessionEvent[]): Decision => ({ action: "record", events });
export const doChore = (chore: Chore): Decision => ({ action: "wait", on: "checks", chore });
export const ask = (question: Question): Decision => record({ type: "asked", question });

/** A point at which the loop halts to run the project's extensions or an opt-in feature. */
export interface Stop {
  at: ExtensionPoint | "docs-pending" | "close-checks" | "mirror";
  /** Tells this arrival at the point from earlier ones, so that the stop runs once for each. */
  visit: string;
  /** At `before-gate`, the variant of the gate that is about to run. */
  variant?: string;
}
