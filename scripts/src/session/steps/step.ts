import type { Question } from "../../engine/question.ts";
import type { Criterion, Task } from "../../plan/types.ts";
import type { Summary } from "./summary.ts";
import type { WorkflowSummary } from "./workflow-summary.ts";

export type WholeSummary = Summary & { workflow?: WorkflowSummary };

export type ShownQuestion = Omit<Question, "topic">;

export interface ShownWave {
  wave: number;
  role: string;
  tasks: {
    id: string;
    title: string;
    agent: string;
    paths: string[];
    needs: string[];
    accept: Criterion[];
    declares?: string[];
    /** What a git task will do, since it has no paths to tell. */
    git?: string;
  }[];
  /** Task ids in the groups that may run at once, where that is not all of them. */
  batches?: string[][];
}

export interface Launch {
  id: string;
  kind: Task["kind"];
  agent: string;
  model?: string;
  /** The worktree of an isolated task. In Claude Code the hooks put the agent there. */
  cwd?: string;
  prompt: string;
}

type Action =
  | {
      action: "plan";
      plan_file: string /** Why the plan's reviewers want it revised. */;
      objections?: string[];
    }
  | {
      action: "await-approval";
      waves: ShownWave[];
      changes?: string[];
      /** What the plan's reviewers still object to, and which of them failed. */
      objections?: string[];
      question?: ShownQuestion /** A project's own workflow that is new or has changed. */;
      workflow?: { file: string; text: string };
    }
  | { action: "dispatch"; wave: number; role: string; tasks: Launch[] }
  | { action: "wait"; on: "agents" | "checks" | "user"; running: string[] }
  | { action: "ask"; question: ShownQuestion }
  | { action: "close"; summary: WholeSummary; question?: ShownQuestion }
  | { action: "done"; summary: WholeSummary };

/** One thing for the coordinator to do. `command` is what to run once it is done. */
export type Step = Action & { say: string; session: string; command?: string };

export const showQuestion = ({ id, text, choices, recommended }: ShownQuestion): ShownQuestion => ({
  id,
  text,
  choices,
  recommended,
});
