import type { SessionConfig, SessionType } from "../config/session-config.ts";
import type { GatePlan } from "../gate/gate-plan.ts";
import type { GateRun, Screenshot } from "../gate/types.ts";
import type { PushResult } from "../git/push.ts";
import type { GuardPolicy } from "../guard/types.ts";
import type { IntegrityReport } from "../integrity/kinds.ts";
import type { Task, Wave } from "../plan/types.ts";
import type { Review } from "../review/types.ts";
import type { Checkbox } from "../tracker/checkboxes.ts";
import type { IssueStatus } from "../tracker/labels.ts";
import type { Extension } from "./extension.ts";
import type { Host } from "./host.ts";
import type { CloseRequest, FileVersion, Question } from "./question.ts";
import type { PinnedWorkflow, WorkflowEvent } from "./workflow.ts";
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
  /** The files and folders that git ignored at the start. A folder ends in a slash. */
  ignored?: string[];
  ignoreCase: boolean;
  config: SessionConfig;
  gate: GatePlan;
  policy: GuardPolicy;
  projectAgents: string[];
  extensions?: Extension[];
  /** Set where a workflow takes the place of a plan. */
  workflow?: PinnedWorkflow;
  /** Set where the session only checks work that was done with no plan. */
  quick?: {
    /** The close to make once the checks pass; null to commit nothing. */
    close: CloseRequest | null;
  };
}

export const REPORT_STATUSES = ["done", "partial", "failed", "blocked"] as const;

export interface Report {
  status: (typeof REPORT_STATUSES)[number];
  note: string;
  /** The paths that a blocked agent asks for. */
  paths: string[];
  /** The commit subject that the agent proposes. */
  subject?: string;
  /** A reviewer's result, once it has been validated. */
  review?: Review;
}

export interface AcceptanceResult {
  run: string;
  passed: boolean;
  /** The exit status and, for a failure, the last lines of output. */
  output: string;
  /** The file that holds the full output. */
  log: string;
  durationMs: number;
  /** What it did on the code from before its task. `due` until it has been tried there. */
  evidence?: "proved" | "held" | "due";
  /** Why that could not be found out. It then counts as held. */
  untried?: string;
  /** It failed, and then passed on the same files. */
  flaky?: boolean;
  /** Set for a `screen` criterion, whose `run` is then only a label. */
  screens?: Screenshot[];
}

/** An issue of the plan, as the tracker last showed it. */
export interface IssueFacts {
  issue: number;
  boxes: Checkbox[];
  /** Set if it is missing or closed. */
  objection?: string;
}

/** Changes that the tasks' and the reviewers' results do not tell of. */
export interface LateChanges {
  /** The files that changed after the last task that wrote them had passed. */
  files: string[];
  /** By review task: the files that it found something in, and that have changed since. */
  sinceReview: Record<string, string[]>;
}

/** What has changed in the working tree, and whose changes they are. */
export interface Inspection {
  tree: string;
  branch: string | null;
  /** The changed files that belong to the session. */
  files: string[];
  /** The changed files that belong to neither a task nor the user. */
  strays: string[];
  /** Passed tasks' files that changed while other agents ran, each with its earlier version. */
  overwritten?: FileVersion[];
  integrity: IntegrityReport;
}

/** An unfinished task's changes, as one commit on a ref. */
export interface Parked {
  ref: string;
  files: string[];
  /** Some of the files also hold uncommitted changes of the user's. */
  shared?: boolean;
}

export interface Commit {
  /** null where there was nothing to commit. */
  id: string | null;
  files: string[];
  /** Wavegate's own files in it, which `files` leaves out. */
  records?: string[];
  /** Changes that were present when the gate ran and are not in the commit. */
  uncommitted: string[];
}

/** Files whose uncommitted content was overwritten, and the snapshot that still has it. */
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

/** What a close wrote to the issue tracker. */
export interface Filed {
  /** The carryover issues. */
  issues: FiledIssue[];
  pullRequest: string | null;
  /** Notes for the user on writes that are queued or were refused. */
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
  turns?: number;
}

export type TaskEvent =
  | { type: "task-added"; task: Task }
  /** The tasks were offered to the coordinator, which has yet to start their agents. */
  | { type: "dispatched"; tasks: string[]; tree: string }
  | { type: "agent-launched"; task: string; launch: string }
  | { type: "launch-failed"; launch: string }
  | { type: "agent-ended"; launch: string }
  /** No agent is running any more, as after a restart of the host. */
  | { type: "agents-gone" }
  /** A hook keeps the task's agent from ending, so that it can hear of a failed acceptance. */
  | { type: "agent-held"; task: string }
  | { type: "agent-released"; task: string }
  /** The task's acceptance failed, and its held agent goes on. */
  | { type: "task-continued"; task: string }
  | { type: "write-refused"; task: string | null; path: string }
  /** The task needed paths that the plan did not foresee and that nobody else had a claim to. */
  | { type: "paths-taken"; task: string; paths: string[] }
  /** The hooks saw an agent that they could not match to a task. */
  | { type: "agent-untied"; agent: string }
  | { type: "reported"; task: string; report: Report }
  /** The report of a review task that the worker had a runner do. */
  | { type: "reviewed-outside"; task: string; report: Report }
  | {
      type: "verified";
      task: string;
      results: AcceptanceResult[];
      /** Another agent was writing in the tree, and may be the cause of a failure. */
      noisy: boolean;
      tree: string;
      changed: string[];
    }
  /** A passed task's results, each with its `evidence`. */
  | { type: "tried"; task: string; results: AcceptanceResult[] }
  | { type: "worktree-made"; task: string; worktree: Worktree }
  /**
   * The host put the task's agent into this worktree, which may have been made for another task of
   * the same dispatch.
   */
  | { type: "worktree-entered"; task: string; path: string }
  /** The `unmerged` files stay in the worktree; `fix` is the task that resolves their conflicts. */
  | { type: "merged"; task: string; unmerged: string[]; fix: string | null }
  | { type: "report-refused"; task: string }
  /** The circuit breaker has told the task's agent to stop. */
  | { type: "tripped"; task: string; reason: string }
  /** The task's changes are to be parked, so that it starts again from clean files. */
  | { type: "task-set-back"; task: string }
  /** The task is to run again with its changes in place. `widen` adds to its paths. */
  | { type: "task-returned"; task: string; widen?: string[] }
  | { type: "task-given-up"; task: string; reason: string; failure?: string; urgent?: boolean }
  /** Unfinished work is on refs, by task id. `parked` follows once it is out of the tree. */
  | { type: "work-saved"; saved: Record<string, Parked | null> }
  | { type: "parked" };

export type CloseEvent =
  | { type: "close-requested"; request: CloseRequest }
  | { type: "rechecked"; tree: string; results: Record<string, AcceptanceResult[]> }
  /** Files changed after the checks ran, so the checks have to run again. */
  | { type: "tree-moved" }
  /** `note` says what could not be checked on the commit's own tree. */
  | { type: "commit-started"; parent: string; late?: LateChanges; note?: string }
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
  /** The baseline is to run again, with the commands of `gate` if the user has changed them. */
  | { type: "baseline-reset"; gate?: GatePlan }
  | {
      type: "plan-submitted";
      goal: string;
      message?: string;
      tasks: Task[];
      waves: Wave[];
      express: boolean;
      unapproved: string[];
    }
  /** `plannedAt` names the version that was challenged. `failures` name reviewers that failed. */
  | { type: "plan-challenged"; plannedAt: string | null; objections: string[]; failures: string[] }
  | { type: "approved" }
  | { type: "issues-taken"; issues: { issue: number; was: IssueStatus | null }[] }
  | { type: "issues-read"; issues: IssueFacts[] }
  | { type: "inspected"; inspection: Inspection }
  /** The lines that the current wave added or removed, generated files aside. */
  | { type: "diff-measured"; lines: number }
  | { type: "gate-ended"; run: GateRun }
  | { type: "checks-reset" }
  | { type: "repair-started" }
  /** Weakened checks were sent back to an agent to restore. */
  | { type: "checks-returned" }
  | { type: "weakenings-excused"; keys: string[] }
  /** A fix task was added for the review's findings. */
  | { type: "review-answered"; fix: string }
  | { type: "review-settled" }
  /** The most agents that the machine has memory and CPU for; null for no limit. */
  | { type: "room-measured"; agents: number | null }
  | { type: "wave-ended" }
  | { type: "stop-passed"; slot: string; visit: string; notes: string[] }
  | { type: "asked"; question: Question }
  | { type: "answered"; question: string; choice: string }
  /** Changes that join the session. `whole` takes the user's earlier edits to those files too. */
  /** The hash of each baseline that the user accepted, by its path. */
  | { type: "screens-accepted"; hashes: Record<string, string> }
  | { type: "files-adopted"; paths: string[]; whole?: boolean }
  /** Changes that stay the user's, as they were in `tree`. `stray` ones may be an agent's. */
  | { type: "files-left"; paths: string[]; tree: string; stray?: boolean }
  | { type: "undo-chosen"; versions: FileVersion[] }
  /** `snapshot` holds the files as they were before. */
  | { type: "files-put-back"; snapshot: string }
  | { type: "files-withheld"; paths: string[] }
  | { type: "branch-accepted"; branch: string | null }
  | { type: "work-withheld" }
  | { type: "chore-failed"; error: StoredError }
  /** A command has reported `SessionState.unseen`. */
  | { type: "outcome-seen" }
  | { type: "autopilot-joined"; run: string }
  | { type: "usage-recorded"; spending: Spending }
  | { type: "paused" }
  | { type: "host-changed"; host: Host | null; solo: boolean }
  | { type: "resumed"; conversation: string | null };

export type SessionEvent = FlowEvent | TaskEvent | CloseEvent | WorkflowEvent;

/** Copies the error's fields, since an Error does not survive `JSON.stringify`. */
export function choreFailed({ code, message, hint, exitCode }: StoredError): SessionEvent {
  return { type: "chore-failed", error: { code, message, hint, exitCode } };
}

/** A line of the journal. */
export type JournalEntry = SessionEvent & { v: number; at: string };
