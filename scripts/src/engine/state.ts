import type { GateRun } from "../gate/types.ts";
import type { Deviation } from "../integrity/kinds.ts";
import type { Task, Wave } from "../plan/types.ts";
import type { IssueStatus } from "../tracker/labels.ts";
import type {
  AcceptanceResult,
  Inspection,
  IssueFacts,
  LateChanges,
  Parked,
  Pinned,
  Report,
  Rescued,
  Spending,
  StoredError,
} from "./events.ts";
import type { Host } from "./host.ts";
import type { Phase } from "./phase.ts";
import type { FileVersion, Question } from "./question.ts";
import type { StepRun } from "./workflow.ts";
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

/** A snapshot of the working tree, and where in the journal it was taken. */
export interface TreeAtEntry {
  /** The id of a git tree. */
  tree: string;
  /** The journal's length at that time, which puts snapshots in order. */
  entry: number;
}

export interface TaskState {
  task: Task;
  status: TaskStatus;
  /** How many of its attempts have failed. */
  failures: number;
  /** How many times its agent has reported that it is blocked. */
  blocks: number;
  /** How many malformed reviews were sent back to its agent to correct. */
  refusedReports: number;
  /** An isolated task's copy of the project, until its changes are merged back. */
  worktree: Worktree | null;
  /**
   * The id of the fix task for its merge conflicts, which has to end before its acceptance runs.
   */
  mergeFix: string | null;
  /** Why the circuit breaker stopped its current attempt. */
  tripped: string | null;
  /** The host's id for the tool call that started its agent. */
  launch: string | null;
  /** Its agent has reported, and a hook keeps it from ending until the acceptance has run. */
  held: boolean;
  /**
   * It is offered and assumed to have an agent. Without hooks no launch is ever seen, so another
   * task's report is the only sign that the agents were started.
   */
  presumedRunning: boolean;
  /** The tree that its changes are measured from. Cleared when it is parked to start over. */
  start: TreeAtEntry | null;
  /** The tree on which it passed. */
  end: TreeAtEntry | null;
  /** When it was first dispatched. */
  startedAt: string | null;
  /** When it passed or was given up. */
  settledAt: string | null;
  /** The files that it had changed when it passed. */
  changed: string[];
  /** Paths outside its scope that its agent tried to write. */
  refused: string[];
  /** Paths beyond the plan's that it was given without a question. */
  taken: string[];
  /** Its agent's latest report. */
  report: Report | null;
  /** From the latest run of its acceptance commands. */
  results: AcceptanceResult[];
  /** What went wrong last, for the next agent or the carryover issue. */
  failure: string | null;
  /** Set once it is given up. `urgent` files its carryover issue at high priority. */
  giveUp: { reason: string; urgent: boolean } | null;
  /** It was given up, and a later task of the plan `replaces` it. */
  replaced: boolean;
  /** What was taken out of the tree when it was last parked; null if it had changed nothing. */
  parked: Parked | null;
  /** Its latest work that is on a ref. Unlike `parked`, this may be from an earlier attempt. */
  lastParked: Parked | null;
}

/** The results of the checks that have run since the working tree last changed. */
export interface Checkpoint {
  inspection: Inspection | null;
  /** The second run of the passed tasks' acceptance, at close. Results are by task id. */
  recheck: { tree: string; results: Record<string, AcceptanceResult[]> } | null;
  gate: GateRun | null;
}

/** How far the current wave's review has got. */
export interface WaveReview {
  /** 0 until the first reviewers are added. */
  round: number;
  /** The id of the task that fixes this round's findings. */
  fix: string | null;
  /** The user has decided what becomes of the wave. */
  settled: boolean;
}

/** Files whose owner does not follow from the tasks' paths. See `ownerLookup`. */
interface Ownership {
  /** Changes that no task made and that go into the session's commit all the same. */
  adopted: Set<string>;
  /** Adopted files that are committed whole, the user's own uncommitted edits included. */
  whole: Set<string>;
  /** Changes that count as the user's, and stay uncommitted. */
  left: Set<string>;
  /** Files that were left in answer to a question about strays. An agent may have changed them. */
  strayed: Set<string>;
  /**
   * Files kept out of the commit because the session's lines and the user's cannot be separated.
   */
  withheld: Set<string>;
  /** For files that the user changed after the start: the tree that holds their version. */
  userVersions: Map<string, string>;
}

/** All that is known of a session. It is never stored: `fold` computes it from the journal. */
export interface SessionState {
  // The session

  pinned: Pinned;
  phase: Phase;
  startedAt: string;
  updatedAt: string;
  /** How many journal entries have been applied. */
  entries: number;
  /** The branch to commit on; null for a detached HEAD. The user may accept another at close. */
  branch: string | null;

  // Who drives it

  /** The id of the host's conversation; null where a script started the session. */
  conversation: string | null;
  host: Host | null;
  /** The host has no subagents, so the coordinator does the tasks, one at a time. */
  solo: boolean;
  /** A hook has reported the launch of an agent, so hooks are known to work in this session. */
  hooksSeen: boolean;
  /** The id of the headless run that drives it. */
  autopilotRun: string | null;
  /** The tokens and cost of each agent process of a headless run. */
  spending: Spending[];

  // The plan

  /** null until a plan is submitted. */
  goal: string | null;
  /** The commit message that the plan carries. */
  message: string | null;
  /** When the plan or its latest revision was submitted. */
  plannedAt: string | null;
  /** The plan is one task, or small housekeeping: one wave that the coordinator does itself. */
  express: boolean;
  /** The tasks as the user last approved them, by id; null before the first approval. */
  approved: Map<string, Task> | null;
  /** How the challenge of the plan has gone. `isCurrent`: the plan was not revised since. */
  planReview: { rounds: number; isCurrent: boolean; objections: string[]; failures: string[] };
  /** When the user first approved it. */
  approvedAt: string | null;
  /** Descriptions of the changes in a revision that the user has yet to approve. */
  unapproved: string[];
  tasks: Map<string, TaskState>;
  waves: Wave[];
  /** A workflow's steps that have begun, by id. */
  steps: Map<string, StepRun>;
  /** The issues that were marked as in progress, with the status that each had before. */
  takenIssues: Map<number, IssueStatus | null>;
  issueFacts: Map<number, IssueFacts>;

  // The current wave

  /** An index into `waves`; `waves.length` once all have ended. */
  wave: number;
  /** The most agents that the machine has memory and CPU for; null for no limit. */
  room: number | null;
  /** How many repair rounds this wave has had. */
  repairs: number;
  /** Whether this wave has had its one fix task for weakened checks. */
  weakeningFixAdded: boolean;
  review: WaveReview;

  // Checks

  /** The gate's run on the tree as it was before the session; null until it has ended. */
  baseline: GateRun | null;
  /** Whether the session may close with the baseline's failures; null until the user has said. */
  baselineAccepted: boolean | null;
  checkpoint: Checkpoint;
  /** How often the baseline was started again. */
  baselineResets: number;
  /** By wave: the lines that it changed, generated files aside. */
  linesChanged: Map<number, number>;
  /** Every gate run after the baseline, oldest first. */
  gates: { wave: number; run: GateRun; at: string }[];
  /** The keys of the weakenings that the user let through. */
  excused: Set<string>;
  /** The `SPEC_DEVIATION:` comments that the last inspection found. */
  deviations: Deviation[];
  /** The last run of each stop, by `stopSlot`, with its notes for the summary. */
  stops: Map<string, { visit: string; notes: string[] }>;

  // Files

  ownership: Ownership;
  /**
   * The tree at the first dispatch since an inspection last found the passed tasks' files intact.
   * While it is set, an agent may have overwritten one of them.
   */
  agentsBegan: TreeAtEntry | null;
  /** The versions that the user chose to have put back, until that is done. */
  undoing: FileVersion[];
  /** The files that were put back, with the snapshots that hold what they contained before. */
  undone: Rescued[];
  /** Worktrees that are kept, because not all of their changes were merged. */
  leftovers: { task: string; path: string; files: string[] }[];
  /** What was found on the way to the commit. */
  atCommit: { late?: LateChanges; note?: string };
  /** The user chose to commit none of the work, because the gate stayed red. */
  workWithheld: boolean;

  // What the user is asked or told

  /** The question that waits for an answer. */
  question: Question | null;
  /** When the latest question was asked. */
  askedAt: string | null;
  /** How many questions have been asked, which numbers the next one. */
  questionsAsked: number;
  /** Given-up tasks: `untold` for the next dispatch to announce, `told` announced by the last. */
  setAside: { untold: string[]; told: string[] };
  /**
   * A bad outcome from the background worker that no command has reported yet: an error, or (with
   * `error: null`) a close that was refused with a question.
   */
  unseen: { error: StoredError | null } | null;
}
