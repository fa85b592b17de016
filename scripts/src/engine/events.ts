import type { SessionConfig, SessionType } from "../config/session-config.ts";
import type { GatePlan } from "../gate/resolve-gate.ts";
import type { GateRun } from "../gate/types.ts";
import type { PushResult } from "../git/push.ts";
import type { GuardPolicy } from "../guard/types.ts";
import type { IntegrityReport } from "../integrity/kinds.ts";
import type { Task, Wave } from "../plan/types.ts";
import type { Review } from "../review/types.ts";
import type { IssueStatus } from "../tracker/labels.ts";
import type { Extension } from "./extension.ts";
import type { Host } from "./host.ts";
import type { CloseRequest, Question, Version } from "./question.ts";
import type { Worktree } from "./worktree.ts";

export const JOURNAL_VERSION = 1;

/** What is fixed when a session starts, so that no edit during it can change the rules. */
export interface Pinned {
  id: string;
  sessionType: SessionType;
  branch: string | null;
  head: string;
  /** The working tree at the start. */
  tree: string;
  /** What the user had modified, staged or left untracked. */
  userFiles: string[];
  /** What was present and ignored. A folder ends in a slash. */
  ignored?: string[];
  ignoreCase: boolean;
  config: SessionConfig;
  gate: GatePlan;
  policy: GuardPolicy;
  projectAgents: string[];
  extensions?: Extension[];
}

export const REPORT_STATUSES = ["done", "partial", "failed", "blocked"] as const;

export interface Report {
  status: (typeof REPORT_STATUSES)[number];
  note: string;
  /** The paths that a blocked agent asks for. */
  paths: string[];
  /** Set for a review that was in order. */
  review?: Review;
}

export interface AcceptanceResult {
  run: string;
  passed: boolean;
  /** How it ended, and its last lines. */
  output: string;
  log: string;
  durationMs: number;
}

/** The working tree, sorted into what the session owns and what nobody does. */
export interface Inspection {
  tree: string;
  branch: string | null;
  files: string[];
  strays: string[];
  /** Finished files that changed while agents ran, as they were before. */
  overwritten?: Version[];
  integrity: IntegrityReport;
}

export interface Parked {
  ref: string;
  files: string[];
  /** It was written on top of uncommitted changes of the user's. */
  shared?: boolean;
}

export interface Commit {
  /** null where there was nothing to commit. */
  id: string | null;
  files: string[];
  /** Present when the gate ran, and not in the commit. */
  uncommitted: string[];
}

/** Uncommitted lines of the user's that the session wrote over, and the snapshot that has them. */
export interface Rescued {
  snapshot: string;
  files: string[];
}

export interface FiledIssue {
  task: string;
  issue: number | null;
  url: string | null;
  status: "done" | "queued" | "refused";
}

export interface Filed {
  issues: FiledIssue[];
  pullRequest: string | null;
  /** What is queued or was refused, for the user. */
  notes: string[];
}

export interface StoredError {
  code: string;
  message: string;
  hint: string;
  exitCode: 1 | 2;
}

/** What one agent process of a headless run spent. null where its runner does not say. */
export interface Spending {
  task: string;
  runner: string;
  tokens: number | null;
  costUsd: number | null;
}

export type TaskEvent =
  | { type: "task-added"; task: Task }
  | { type: "dispatched"; tasks: string[]; tree: string }
  | { type: "agent-launched"; task: string; launch: string }
  | { type: "launch-failed"; launch: string }
  | { type: "agent-ended"; launch: string }
  | { type: "agents-gone" }
  | { type: "write-refused"; task: string | null; path: string }
  | { type: "agent-untied"; agent: string }
  | { type: "reported"; task: string; report: Report }
  | {
      type: "verified";
      task: string;
      results: AcceptanceResult[];
      noisy: boolean;
      tree: string;
      changed: string[];
    }
  | { type: "worktree-made"; task: string; worktree: Worktree }
  /** The host put the task's agent into this worktree, which may have been made for another task of the same dispatch. */
  | { type: "worktree-entered"; task: string; path: string }
  /** `unmerged` stays in the worktree; `fix` is the task that resolves the conflicts among it. */
  | { type: "merged"; task: string; unmerged: string[]; fix: string | null }
  | { type: "report-refused"; task: string }
  /** The circuit breaker has told the task's agent to stop. */
  | { type: "tripped"; task: string; reason: string }
  /** Its changes are parked, and it starts again from clean files. */
  | { type: "task-set-back"; task: string }
  | { type: "task-returned"; task: string; widen?: string[] }
  | { type: "task-given-up"; task: string; reason: string; failure?: string; urgent?: boolean }
  | { type: "work-saved"; saved: Record<string, Parked | null> }
  | { type: "parked" };

export type CloseEvent =
  | { type: "close-requested"; request: CloseRequest }
  | { type: "rechecked"; tree: string; results: Record<string, AcceptanceResult[]> }
  | { type: "tree-moved" }
  | { type: "commit-started"; parent: string }
  | { type: "commit-undone" }
  | { type: "committed"; commit: Commit }
  | { type: "pushed"; result: PushResult; mirror: PushResult | null }
  | { type: "issues-filed"; filed: Filed }
  | {
      type: "ended";
      outcome: "closed" | "abandoned";
      keptAt?: string;
      rescued?: Rescued;
      notes?: string[];
    };

export type FlowEvent =
  | { type: "started"; pinned: Pinned; conversation: string | null }
  | { type: "type-chosen"; sessionType: SessionType }
  | { type: "baseline-ended"; run: GateRun }
  | { type: "baseline-decided"; accepted: boolean }
  | {
      type: "plan-submitted";
      goal: string;
      tasks: Task[];
      waves: Wave[];
      express: boolean;
      unapproved: string[];
    }
  | { type: "approved" }
  | { type: "issues-taken"; issues: { issue: number; was: IssueStatus | null }[] }
  | { type: "inspected"; inspection: Inspection }
  | { type: "gate-ended"; run: GateRun }
  | { type: "checks-reset" }
  | { type: "repair-started" }
  | { type: "checks-returned" }
  | { type: "weakenings-excused"; keys: string[] }
  | { type: "review-answered"; fix: string }
  | { type: "review-settled" }
  /** The most agents that the machine has room for; null for no limit. */
  | { type: "room-measured"; agents: number | null }
  | { type: "wave-ended" }
  | { type: "stop-passed"; slot: string; visit: string; notes: string[] }
  | { type: "asked"; question: Question }
  | { type: "answered"; question: string; choice: string }
  /** Changes that join the session. `whole` takes the user's earlier edits to those files too. */
  | { type: "files-adopted"; paths: string[]; whole?: boolean }
  /** Changes that stay the user's, as they were in `tree`. `stray` ones may be an agent's. */
  | { type: "files-left"; paths: string[]; tree: string; stray?: boolean }
  | { type: "undo-chosen"; versions: Version[] }
  /** `snapshot` holds the files as they were before. */
  | { type: "files-put-back"; snapshot: string }
  | { type: "files-withheld"; paths: string[] }
  | { type: "branch-accepted"; branch: string | null }
  | { type: "work-withheld" }
  | { type: "chore-failed"; error: StoredError }
  | { type: "outcome-seen" }
  | { type: "autopilot-joined"; run: string }
  | { type: "usage-recorded"; spending: Spending }
  | { type: "paused" }
  | { type: "host-changed"; host: Host | null; solo: boolean }
  | { type: "resumed"; conversation: string | null };

export type SessionEvent = FlowEvent | TaskEvent | CloseEvent;

/** A line of the journal. */
export type JournalEntry = SessionEvent & { v: number; at: string };
