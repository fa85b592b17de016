import { randomBytes } from "node:crypto";
import type { SessionType } from "../../config/session-config.ts";
import type { TaskState } from "../../engine/state.ts";
import type { Spent, Usage } from "../../engine/usage.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { fileNameFor } from "../../session/journal/session-files.ts";
import type { MachineResources } from "../../session/overview/resources.ts";
import type { ShownQuestion, WholeSummary } from "../../session/steps/step.ts";
import { listIfPresent } from "../../store/files.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";
import type { Assignment } from "../input/assignment.ts";
import type { RunMode, Settings } from "../input/settings.ts";
import type { RunStop } from "./stop.ts";

export const RUN_VERSION = 1;

/** One assignment and the session that works on it. The session's journal holds the rest. */
export interface Job {
  assignment: Assignment;
  type: SessionType;
  /** The working tree. */
  root: string;
  /** The branch that the autopilot made for the job. null if it works in the user's checkout. */
  branch: string | null;
  session: string | null;
  /** For each cycle that failed, a fingerprint of how. */
  failures: string[];
  /** How many plans have been submitted: the first, and one for each revision. */
  cycles: number;
  spent: Spent[];
  result: JobResult | null;
}

/** All that is needed to show a run or to resume it. */
export interface SavedRun {
  id: string;
  mode: RunMode;
  /** The checkout in which the run was started. */
  home: string;
  startedAt: string;
  endedAt: string | null;
  settings: Settings;
  /** How loaded the machine was when the run first started. */
  verdictAtStart: MachineResources["verdict"] | null;
  jobs: Job[];
  stop: RunStop | null;
  notes: string[];
}

export type RunRef = Pick<SavedRun, "home" | "id">;

export const runPath = ({ home, id }: RunRef, ...parts: string[]): string =>
  statePath(home, "runs", id, ...parts);

export function newRun(home: string, mode: RunMode, settings: Settings): SavedRun {
  const startedAt = new Date().toISOString();
  const stamp = startedAt.replace(/\D/g, "");
  const id = `${stamp.slice(0, 8)}-${stamp.slice(8, 14)}-${randomBytes(3).toString("hex")}`;

  return {
    id,
    mode,
    home,
    startedAt,
    endedAt: null,
    settings,
    verdictAtStart: null,
    jobs: [],
    stop: null,
    notes: [],
  };
}

export function newJob(
  assignment: Assignment,
  type: SessionType,
  root: string,
  branch: string | null,
): Job {
  return {
    assignment,
    type,
    root,
    branch,
    session: null,
    failures: [],
    cycles: 0,
    spent: [],
    result: null,
  };
}

export const isUnfinished = ({ result }: Job): boolean =>
  result === null || result.result === "terminated";

export function saveRun(run: SavedRun): void {
  ensureStateDir(run.home);
  writeRecord(runPath(run, "run.jsonl"), RUN_VERSION, run);
}

export const loadRun = (ref: RunRef): SavedRun | undefined =>
  readRecord(runPath(ref, "run.jsonl"), RUN_VERSION);

/** Oldest first. */
export function listRuns(home: string): SavedRun[] {
  return listIfPresent(statePath(home, "runs"))
    .map((id) => loadRun({ home, id }))
    .filter((run) => run !== undefined)
    .sort((a, b) => a.startedAt.localeCompare(b.startedAt));
}

export function requireRun(home: string, id: string): SavedRun {
  // An id that is not a plain file name could lead out of the folder of runs.
  const run = id === fileNameFor(id) ? loadRun({ home, id }) : undefined;
  if (run) return run;
  throw new WavegateError("no-run", `This repository has no run "${id}".`, {
    hint: "Run: wavegate autopilot status",
  });
}

export interface TaskEvidence extends Usage {
  id: string;
  kind: string;
  status: TaskState["status"] | "replaced";
  /** The latest result of each acceptance command. `passed` is null if it was never run. */
  checks: { run: string; passed: boolean | null }[];
  failure?: string;
  /** The ways of making checks easier that its plan allowed. */
  declares?: string[];
}

export interface JobResult {
  result: "pass" | "fail" | "terminated";
  /** Why it did not pass. */
  reason: RunStop["reason"] | "no-valid-plan" | "unfinished" | null;
  detail: string;
  session: string | null;
  issue: number | null;
  branch: string | null;
  cycles: number;
  usage: Usage;
  /** The question that stopped the job. To answer it, run `command` in the job's working tree. */
  question?: ShownQuestion & { command: string };
  /** Taken from the journal and from git, never from what an agent says. */
  evidence: (WholeSummary & { tasks: TaskEvidence[] }) | null;
}
