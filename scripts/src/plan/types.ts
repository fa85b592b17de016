import type { WeakeningKind } from "../integrity/kinds.ts";
import type { ReviewAssignment } from "../review/types.ts";

export const ROLES = ["discovery", "impl-core", "impl-polish", "quality", "finalization"] as const;
export type TaskRole = (typeof ROLES)[number];

/** The agent name of a task that the coordinator does itself. */
export const COORDINATOR = "coordinator";

export interface Criterion {
  run?: string;
  says?: string;
  /** Seconds. */
  timeout?: number;
  /** `run` must also fail on the code as it was before the task. */
  "red-first"?: boolean;
}

export interface Task {
  id: string;
  /** `work` comes from the plan; the engine adds the others. */
  kind: "work" | "fix" | "review";
  title: string;
  role: TaskRole;
  issue: number | null;
  /** As planned. */
  paths: string[];
  /** All that it may write: `paths`, and the lockfiles of manifests among them. */
  writes: string[];
  needs: string[];
  /** Tasks that were given up, and that this one does in their place. They are not carried over. */
  replaces?: string[];
  brief: string;
  accept: Criterion[];
  /** As planned; the agent that runs it is chosen when it is dispatched. */
  agent: string | null;
  model: string | null;
  git: boolean;
  /** Whether it works in a worktree of its own, where it does not follow the `isolation` setting. */
  isolate?: boolean;
  /** The ref of parked work that is put back before it starts. */
  restore?: string;
  /** The ways of making checks easier that the user approved for it. */
  declares?: WeakeningKind[];
  /** Set for a review task. */
  review?: ReviewAssignment;
}

export interface Plan {
  goal: string;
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
  return task.accept.flatMap(({ run }) => run ?? []);
}

export function statementsOf(task: Task): string[] {
  return task.accept.flatMap(({ says }) => says ?? []);
}

/** What the user approves for a git task, which has no paths to tell. */
export function gitWorkOf({ brief, title }: Task): string {
  return brief || title;
}
