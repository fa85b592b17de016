// What the server sends and the page shows. Types only, so that both sides can import it.
import type { DiffFile } from "diff2html/lib-esm/types";
import type { AcceptanceResult, Report } from "../engine/events.ts";
import type { TaskStatus } from "../engine/state.ts";
import type { Usage } from "../engine/usage.ts";
import type { CheckResult, Diagnostic } from "../gate/types.ts";
import type { ListedLearning } from "../learning/list-learnings.ts";
import type { SessionStats } from "../learning/sessions/stats.ts";
import type { SessionSummary } from "../learning/sessions/summary.ts";
import type { Finding } from "../review/types.ts";
import type { Status } from "../session/actions/status.ts";
import type { Happening } from "../session/steps/narrate.ts";
import type { ShownQuestion } from "../session/steps/step.ts";

export interface Overview {
  project: string;
  open: { id: string; goal: string | null }[];
  /** The session to show first. */
  latest: string | null;
}

/** One agent's go at a task. */
export interface Attempt {
  from: string;
  /** When the agent stopped; null while it works. */
  to: string | null;
  outcome: "running" | "checking" | "passed" | "failed" | "blocked" | "stopped";
  claim: Pick<Report, "status" | "note"> | null;
}

export interface TaskView {
  id: string;
  title: string;
  kind: string;
  /** null where only the record is left. */
  agent: string | null;
  status: TaskStatus;
  issue: number | null;
  brief: string;
  paths: string[];
  needs: string[];
  files: string[];
  attempts: Attempt[];
  refused: { path: string; at: string | null }[];
  commands: string[];
  /** Criteria in words. `met` is null until a reviewer has judged. */
  statements: { says: string; met: boolean | null; evidence: string }[];
  findings: (Finding & { review: string })[];
  /** Why it was given up, and how to get its work back. */
  reason: string | null;
  restore: string | null;
}

export interface GateView {
  /** null for the baseline and for the run at close. */
  wave: number | null;
  variant: string;
  passed: boolean;
  at: string | null;
  durationMs: number;
  failed: string[];
}

export interface SessionView {
  id: string;
  /** A record holds less: no briefs, output or logs. */
  source: "journal" | "record";
  type: string;
  goal: string;
  status: Status["status"];
  branch: string | null;
  startedAt: string;
  endedAt: string | null;
  say: string;
  question: ShownQuestion | null;
  /** The user has something to type. */
  needsUser: boolean;
  /** `wave` 0 holds the tasks of an old record that does not place them. */
  waves: { wave: number; role: string; tasks: TaskView[] }[];
  gates: GateView[];
  planned: number;
  completed: number;
  /** An old record has this number and no list. */
  carried: number;
  filesChanged: number;
  commit: string | null;
  carryover: { task: string; title: string; issue: number | null }[];
  usage: Usage | null;
  notes: string[];
  happenings: Happening[];
}

export interface Excerpt {
  text: string;
  /** Only the end of a longer file. */
  clipped: boolean;
}

export interface DiffView {
  files: DiffFile[];
  note: string | null;
}

export interface TaskDetail {
  /** As the agent was given it, with the engine's additions. */
  fullBrief: Excerpt | null;
  report: Excerpt | null;
  /** Each time that the engine ran its acceptance, oldest first. */
  runs: { at: string; atClose: boolean; results: (Omit<AcceptanceResult, "log"> & { log: Excerpt | null })[] }[];
  diff: DiffView;
}

export interface GateDetail {
  checks: (Omit<CheckResult, "log"> & { log: Excerpt | null })[];
  /** Debug artifacts and secrets in added lines. */
  findings: Diagnostic[];
  notes: string[];
}

/** Each point stands for `group` sessions in a row, and is their mean. */
export interface Series {
  group: number;
  /** Seconds since 1970. */
  time: number[];
  completion: (number | null)[];
  duration: (number | null)[];
  cost: (number | null)[];
}

export type HistoryRow = Pick<
  SessionSummary,
  | "session_id"
  | "session_type"
  | "outcome"
  | "goal"
  | "started_at"
  | "duration_seconds"
  | "completion_rate"
  | "cost_usd"
> & { words: string };

export interface HistoryView {
  stats: SessionStats;
  series: Series;
  /** Newest first. */
  rows: HistoryRow[];
  skipped: number;
}

/** Everything that the page can ask for, by name. */
export interface Resources {
  overview: Overview;
  history: HistoryView;
  learnings: ListedLearning[];
  session: SessionView;
  task: TaskDetail;
  gate: GateDetail;
}

/** Sent as an event. Each changes when the files behind it do. */
export interface Stamps {
  journals: string;
  records: string;
}

export interface Fault {
  error: { code: string; message: string; hint: string };
}
