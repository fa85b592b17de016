import { randomBytes } from "node:crypto";
import type { SessionType } from "../../config/session-config.ts";
import type { Spent } from "../../engine/usage.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { fileNameFor } from "../../session/journal/session-files.ts";
import type { Resources } from "../../session/overview/resources.ts";
import { listIfPresent } from "../../store/files.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";
import type { JobResult } from "../drive/job-result.ts";
import type { Assignment } from "../input/assignment.ts";
import type { Mode, Settings } from "../input/settings.ts";
import type { Stop } from "./stop.ts";

export const RUN_VERSION = 1;

/** One assignment and the session that works on it. The session's journal holds the rest. */
export interface Job {
  assignment: Assignment;
  type: SessionType;
  /** The working tree. */
  root: string;
  /** A branch of the autopilot's own. null in the user's checkout. */
  branch: string | null;
  session: string | null;
  /** For each cycle that failed, a fingerprint of how. */
  failures: string[];
  /** The cycles that were planned. */
  cycles: number;
  spent: Spent[];
  result: JobResult | null;
}

/** All that is needed to show a run or to resume it. */
export interface SavedRun {
  id: string;
  mode: Mode;
  /** The checkout that it was started in. */
  home: string;
  startedAt: string;
  endedAt: string | null;
  settings: Settings;
  verdictAtStart: Resources["verdict"] | null;
  jobs: Job[];
  stop: Stop | null;
  notes: string[];
}

export type RunRef = Pick<SavedRun, "home" | "id">;

export const runPath = ({ home, id }: RunRef, ...parts: string[]): string => statePath(home, "runs", id, ...parts);

export function newRun(home: string, mode: Mode, settings: Settings): SavedRun {
  const startedAt = new Date().toISOString();
  const stamp = startedAt.replace(/\D/g, "");
  const id = `${stamp.slice(0, 8)}-${stamp.slice(8, 14)}-${randomBytes(3).toString("hex")}`;
  return { id, mode, home, startedAt, endedAt: null, settings, verdictAtStart: null, jobs: [], stop: null, notes: [] };
}

export function newJob(assignment: Assignment, type: SessionType, root: string, branch: string | null): Job {
  return { assignment, type, root, branch, session: null, failures: [], cycles: 0, spent: [], result: null };
}

export const isUnfinished = ({ result }: Job): boolean => result === null || result.result === "terminated";

export function saveRun(run: SavedRun): void {
  ensureStateDir(run.home);
  writeRecord(runPath(run, "run.jsonl"), RUN_VERSION, run);
}

export const loadRun = (ref: RunRef): SavedRun | undefined => readRecord(runPath(ref, "run.jsonl"), RUN_VERSION);

/** Oldest first. */
export function listRuns(home: string): SavedRun[] {
  const runs = listIfPresent(statePath(home, "runs")).flatMap((id) => loadRun({ home, id }) ?? []);
  return runs.sort((a, b) => a.startedAt.localeCompare(b.startedAt));
}

export function requireRun(home: string, id: string): SavedRun {
  const run = id === fileNameFor(id) ? loadRun({ home, id }) : undefined;
  if (run) return run;
  throw new WavegateError("no-run", `This repository has no run "${id}".`, { hint: "Run: wavegate autopilot status" });
}
