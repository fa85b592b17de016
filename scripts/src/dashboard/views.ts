// What the server sends and the page shows. Types only, so that both sides can import it.

import type { DiffFile } from "diff2html/lib-esm/types";
import type { AcceptanceResult, Report } from "../engine/events.ts";
import type { Levels } from "../engine/evidence.ts";
import type { TaskStatus } from "../engine/state.ts";
import type { Usage } from "../engine/usage.ts";
import type { CheckResult, Diagnostic } from "../gate/types.ts";
import type { ListedLearning } from "../learning/list-learnings.ts";
import type { SessionStats } from "../learning/sessions/stats.ts";
import type { SessionSummary } from "../learning/sessions/summary.ts";
import type { ReviewFinding } from "../review/types.ts";
import type { SessionStatus } from "../session/actions/status.ts";
import type { ProgressEvent } from "../session/steps/narrate.ts";
import type { ShownQuestion } from "../session/steps/step.ts";
import type { SessionVerdict } from "../session/steps/verdict.ts";

export interface ProjectView {
  project: string;
  open: { id: string; goal: string | null }[];
  /** The session to show first. */
  latest: string | null;
}

/** One agent's attempt at a task. */
export interface AttemptView {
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
  attempts: AttemptView[];
  refused: { path: string; at: string | null }[];
  commands: string[];
  /** Criteria in words. `met` is null until a reviewer has judged. */
  statements: { says: string; met: boolean | null; evidence: string }[];
  findings: (ReviewFinding & { review: string })[];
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

export interface SessionDetail {
  id: string;
  /** A record holds less: no briefs, output or logs. */
  source: "journal" | "record";
  type: string;
  goal: string;
  status: SessionStatus["status"];
  branch: string | null;
  startedAt: string;
  endedAt: string | null;
  say: string;
  question: ShownQuestion | null;
  /** The session is waiting for the user's command or answer. */
  needsUser: boolean;
  /** `wave` 0 holds the tasks of an old record that does not place them. */
  waves: { wave: number; role: string; tasks: TaskView[] }[];
  gates: GateView[];
  planned: number;
  completed: number;
  /** The number of tasks carried over. An old record has this but no `carryover` list. */
  carried: number;
  filesChanged: number;
  commit: string | null;
  carryover: { task: string; title: string; issue: number | null }[];
  /** The passed tasks' commands; null in the records of earlier releases. */
  evidence: Levels | null;
  /** null while there is work to do. A record has only its word. */
  verdict: SessionVerdict | null;
  usage: Usage | null;
  notes: string[];
  happenings: ProgressEvent[];
}

export interface FileExcerpt {
  text: string;
  /** Only the end of a longer file. */
  clipped: boolean;
}

export interface DiffView {
  files: DiffFile[];
  note: string | null;
}

export interface ScreenView {
  name: string;
  outcome: string;
  isSame: boolean;
  /** Each as a data URL; null where its file is gone or too large. */
  pictures: { label: string; url: string | null }[];
}

/** A result with the contents of its files in place of their paths. */
type WithFiles<Result> = Omit<Result, "log" | "screens"> & {
  log: FileExcerpt | null;
  screens: ScreenView[];
};

export interface TaskDetail {
  /** As the agent was given it, with the engine's additions. */
  fullBrief: FileExcerpt | null;
  report: FileExcerpt | null;
  /** Each time that the engine ran its acceptance, oldest first. */
  runs: {
    at: string;
    atClose: boolean;
    results: WithFiles<AcceptanceResult>[];
  }[];
  diff: DiffView;
}

export interface GateDetail {
  checks: WithFiles<CheckResult>[];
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
> & {
  /** The distinct lower-case words that a search matches. */
  words: string;
};

export interface HistoryView {
  stats: SessionStats;
  series: Series;
  /** Newest first. */
  rows: HistoryRow[];
  skipped: number;
}

/** Everything that the page can ask for, by name. */
export interface ResourceTypes {
  overview: ProjectView;
  history: HistoryView;
  learnings: ListedLearning[];
  session: SessionDetail;
  task: TaskDetail;
  gate: GateDetail;
}

/**
 * Version stamps of the files behind the data. The server sends them when either changes, and the
 * page then reloads its data.
 */
export interface Stamps {
  journals: string;
  records: string;
}

export interface ErrorReply {
  error: { code: string; message: string; hint: string };
}
