import type { WeakeningKind } from "../integrity/kinds.ts";
import type { ReviewAssignment } from "../review/types.ts";

export const ROLES = ["discovery", "impl-core", "impl-polish", "quality", "finalization"] as const;
export type TaskRole = (typeof ROLES)[number];

/** The agent name of a task that the coordinator does itself. */
export const COORDINATOR = "coordinator";

export interface Criterion {
  run?: string;
  says?: string;
  /** A page of the gate's screens. It must load, and `says` is judged from its pictures. */
  screen?: string;
  /** Seconds. */
  timeout?: number;
  /** `run` must also fail on the code as it was before the task. */
  "red-first"?: boolean;
  /** The numbers of the checkboxes in the task's issue that this shows to be done. */
  covers?: number[];
}

export interface Task {
  id: string;
  /** `work` comes from the plan; the engine adds the others. */
  kind: "work" | "fix" | "review";
  title: string;
  role: TaskRole;
  issue: number | null;
  /** The paths as the plan gives them. */
  paths: string[];
  /** All that it may write: `paths`, and the lockfiles of manifests among them. */
  writes: string[];
  needs: string[];
  /** Given-up tasks that this one redoes. They get no carryover issue at close. */
  replaces?: string[];
  brief: string;
  accept: Criterion[];
  /** The agent that the plan asks for, if any. `chooseAgent` decides at dispatch. */
  agent: string | null;
  model: string | null;
  git: boolean;
  /** Whether it works in a git worktree of its own. Overrides the `isolation` setting. */
  isolate?: boolean;
  /** The git ref of parked work to restore before the task starts. */
  restore?: string;
  /** The ways of weakening checks, such as skipping a test, that the user approved for it. */
  declares?: WeakeningKind[];
  /** A workflow's rule on what it may do to tests. */
  tests?: "only" | "untouched";
  /** Its acceptance shows a state that later work ends, such as a test that fails. */
  interim?: boolean;
  /** For an outside reviewer: the runner that the worker starts, in place of an agent. */
  runner?: string;
  /** Set for a review task. */
  review?: ReviewAssignment;
}

export interface Plan {
  goal: string;
  /** The commit message, unless `close` is given another. */
  message?: string;
  tasks: Task[];
}

export interface Wave {
  /** Its place in the configured layout, which counts the waves that were dropped as empty. */
  slot: number;
  tasks: string[];
}

export function isWriter(task: Task): boolean {
  return task.git || task.writes.length > 0;
}

export function commandsOf(task: Task): string[] {
  return task.accept.map(({ run }) => run).filter((run) => typeof run === "string");
}

const DEFAULT_TIMEOUT_SECONDS = 600;

/** The seconds that one of a task's commands may take. */
export function timeoutOf({ accept }: Task, command: string): number {
  return accept.find(({ run }) => run === command)?.timeout ?? DEFAULT_TIMEOUT_SECONDS;
}

/** The acceptance criteria that are judged rather than run. */
export function statementsOf(task: Task): string[] {
  return task.accept.map(({ says }) => says).filter((says) => typeof says === "string");
}

/** The description that the user approves for a git task, since such a task has no paths. */
export function gitWorkOf({ brief, title }: Task): string {
  return brief || title;
}
