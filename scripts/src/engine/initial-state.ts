import { DEFAULT_CONFIG } from "../config/session-config.ts";
import type { Task } from "../plan/types.ts";
import type { Pinned } from "./events.ts";
import type { Checkpoint, SessionState, TaskState, WaveReview } from "./state.ts";

export const freshReview = (round = 0): WaveReview => ({ round, fix: null, settled: false });
export const freshCheckpoint = (): Checkpoint => ({ inspection: null, recheck: null, gate: null });

export function newTaskState(task: Task): TaskState {
  return {
    task,
    status: "pending",
    failures: 0,
    blocks: 0,
    refusedReports: 0,
    worktree: null,
    mergeFix: null,
    tripped: null,
    launch: null,
    held: false,
    presumedRunning: false,
    start: null,
    end: null,
    startedAt: null,
    settledAt: null,
    changed: [],
    refused: [],
    taken: [],
    report: null,
    results: [],
    failure: null,
    giveUp: null,
    replaced: false,
    parked: null,
    lastParked: null,
  };
}

export function initialState(
  pinned: Pinned,
  conversation: string | null,
  at: string,
): SessionState {
  return {
    // A session that an older release began lacks the keys that were added since.
    pinned: { ...pinned, config: { ...DEFAULT_CONFIG, ...pinned.config } },
    phase: { kind: "working" },
    startedAt: at,
    updatedAt: at,
    entries: 1,
    branch: pinned.branch,

    conversation,
    host: null,
    solo: false,
    hooksSeen: false,
    autopilotRun: null,
    spending: [],

    goal: null,
    plannedAt: null,
    express: false,
    approved: null,
    planReview: { rounds: 0, isCurrent: false, objections: [], failures: [] },
    approvedAt: null,
    unapproved: [],
    tasks: new Map(),
    waves: [],
    steps: new Map(),
    takenIssues: new Map(),
    issueFacts: new Map(),
    message: null,
    atCommit: {},

    wave: 0,
    room: null,
    repairs: 0,
    weakeningFixAdded: false,
    review: freshReview(),

    baseline: null,
    baselineAccepted: null,
    checkpoint: freshCheckpoint(),
    baselineResets: 0,
    linesChanged: new Map(),
    gates: [],
    excused: new Set(),
    deviations: [],
    stops: new Map(),

    ownership: {
      adopted: new Set(),
      whole: new Set(),
      left: new Set(),
      strayed: new Set(),
      withheld: new Set(),
      userVersions: new Map(),
    },
    agentsBegan: null,
    undoing: [],
    undone: [],
    leftovers: [],
    workWithheld: false,

    question: null,
    askedAt: null,
    questionsAsked: 0,
    setAside: { untold: [], told: [] },
    unseen: null,
  };
}
