import type { GateRun } from "../gate/types.ts";
import type { Deviation } from "../integrity/kinds.ts";
import type { Task, Wave } from "../plan/types.ts";
import type { IssueStatus } from "../tracker/labels.ts";
import type {
  AcceptanceResult,
  Inspection,
  Parked,
  Pinned,
  Report,
  Rescued,
  Spending,
  StoredError,
} from "./events.ts";
import type { Host } from "./host.ts";
import type { Phase } from "./phase.ts";
import type { Question, Version } from "./question.ts";
import type { Worktree } from "./worktree.ts";

/**
 *  pending → offered → running → reported → passed
 *     ↑                   │         │  ↕ suspect (failed beside a writer; judged again alone)
 *     ├──── blocked ←─────┤         │
 *     └──── failed ←──────┴─────────┘
 *
 *  any → unfinished → saved (on a ref) → carried (out of the tree)
 */
export type TaskStatus =
  | "pending"
  | "offered"
  | "running"
  | "reported"
  | "suspect"
  | "blocked"
  | "failed"
  | "passed"
  | "unfinished"
  | "saved"
  | "carried";

/** The working tree at one point of the journal. */
export interface TreeAtEntry {
  tree: string;
  entry: number;
}

export interface TaskState {
  task: Task;
  status: TaskStatus;
  failures: number;
  blocks: number;
  refusedReports: number;
  worktree: Worktree | null;
  /** The fix task that has to end before this one is judged. */
  mergeFix: string | null;
  /** Why the circuit breaker stopped its present attempt. */
  tripped: string | null;
  /** The host's id for the call that started its agent. */
  launch: string | null;
  /** With no hooks, no launch is ever seen. A sibling's report is then the only sign that an offer was taken up. */
  presumedRunning: boolean;
  start: TreeAtEntry | null;
  end: TreeAtEntry | null;
  startedAt: string | null;
  /** When it passed or was given up. */
  settledAt: string | null;
  /** The files that it had changed when it passed. */
  changed: string[];
  /** Paths outside its own that it tried to write. */
  refused: string[];
  report: Report | null;
  results: AcceptanceResult[];
  /** What went wrong last, for the next agent or the carryover issue. */
  failure: string | null;
  giveUp: { reason: string; urgent: boolean } | null;
  /** What the last parking took out of the tree. */
  parked: Parked | null;
  /** It was given up, and a later task of the plan stands in for it. */
  replaced: boolean;
  /** The latest work of its that is on a ref, which may be from an earlier attempt. */
  lastParked: Parked | null;
}

/** What has been established about the tree since it last changed. */
export interface Checkpoint {
  inspection: Inspection | null;
  recheck: { tree: string; results: Record<string, AcceptanceResult[]> } | null;
  gate: GateRun | null;
}

/** How far the current wave's review has got. */
export interface WaveReview {
  round: number;
  /** The task that fixes this round's findings. */
  fix: string | null;
  /** The user has decided what becomes of the wave. */
  settled: boolean;
}

export interface Ownership {
  adopted: Set<string>;
  /** Committed with the user's earlier edits in them. */
  whole: Set<string>;
  left: Set<string>;
  /** Left by an answer, so that an agent may have made the change. */
  strayed: Set<string>;
  withheld: Set<string>;
  /** For files that the user changed after the start: the tree that holds their version. */
  userVersions: Map<string, string>;
}

export interface SessionState {
  pinned: Pinned;
  phase: Phase;
  startedAt: string;
  updatedAt: string;
  entries: number;
  conversation: string | null;
  host: Host | null;
  /** The host has no subagents, so the coordinator does the tasks, one at a time. */
  solo: boolean;
  branch: string | null;
  /** Whether hooks report launches in this session. */
  hosted: boolean;
  /** The id of the headless run that drives it. */
  autopilotRun: string | null;
  spending: Spending[];
  baseline: GateRun | null;
  /** null until the user has said. */
  baselineAccepted: boolean | null;
  goal: string | null;
  plannedAt: string | null;
  express: boolean;
  approved: Map<string, Task> | null;
  /** What a revision needs the user to approve. */
  unapproved: string[];
  tasks: Map<string, TaskState>;
  /** Given-up tasks that the next dispatch has to name, and those that the last one named. */
  setAside: { untold: string[]; told: string[] };
  waves: Wave[];
  /** An index into `waves`; their number once all have ended. */
  wave: number;
  repairs: number;
  /** Whether this wave has had its one fix task for weakened checks. */
  checksReturned: boolean;
  /** The keys of weakenings that the user let through. */
  excused: Set<string>;
  review: WaveReview;
  /** Worktrees that are kept, because not all of their changes were merged. */
  leftovers: { task: string; path: string; files: string[] }[];
  /** As of the last inspection. */
  deviations: Deviation[];
  /** The most agents that the machine has room for. */
  room: number | null;
  checkpoint: Checkpoint;
  gates: { wave: number; run: GateRun; at: string }[];
  /** The last visit to each stop for extensions and opt-ins, and what it had to say. */
  stops: Map<string, { visit: string; notes: string[] }>;
  ownership: Ownership;
  /** The first dispatch since an inspection last found the finished files intact. */
  agentsBegan: TreeAtEntry | null;
  /** What the user chose to have put back, until that is done. */
  undoing: Version[];
  undone: Rescued[];
  /** The user chose to commit none of the work, because the gate stayed red. */
  workWithheld: boolean;
  question: Question | null;
  askedAt: string | null;
  questions: number;
  /** A refusal or error from the background that no caller has been shown yet. */
  unseen: { error: StoredError | null } | null;
  /** The issues that were marked as in progress, with the status that each had before. */
  takenIssues: Map<number, IssueStatus | null>;
}
