import { availableParallelism, totalmem } from "node:os";
import { totalUsage } from "../../engine/usage.ts";
import { metricsPath } from "../../learning/metrics-files.ts";
import { appendJsonLines } from "../../store/json-lines.ts";
import type { RunLimits } from "../input/limits.ts";
import type { RunMode } from "../input/settings.ts";
import { isUnfinished, type SavedRun } from "./saved-run.ts";
import type { RunStop } from "./stop.ts";

/**
 * One line of autopilot.jsonl. A resumed run appends another line with the same id and the totals
 * so far.
 */
export interface RunRecord
  extends Pick<
    RunLimits,
    "max_sessions" | "max_hours" | "confidence_threshold" | "max_tokens" | "max_cost"
  > {
  schema_version: 1;
  autopilot_run_id: string;
  mode: RunMode;
  started_at: string;
  completed_at: string | null;
  duration_seconds: number;
  iterations_completed: number;
  kill_switch: RunStop["reason"] | null;
  kill_switch_detail: string | null;
  sessions: string[];
  host_class: string;
  resource_verdict_at_start: string | null;
  fallback_to_manual: boolean;
  dry_run: false;
  total_tokens_used: number;
  total_cost_usd: number | null;
}

function hostClass(): string {
  const gigabytes = Math.round(totalmem() / 1024 ** 3);
  return `${process.platform}-${process.arch}-${availableParallelism()}cpu-${gigabytes}gb`;
}

export function runRecord(run: SavedRun): RunRecord {
  const { id, mode, startedAt, endedAt, settings, jobs, stop, verdictAtStart } = run;
  const { max_sessions, max_hours, confidence_threshold, max_tokens, max_cost } = settings.limits;
  const { tokens, cost_usd } = totalUsage(jobs.flatMap(({ spent }) => spent));
  const endMs = endedAt ? Date.parse(endedAt) : Date.now();

  return {
    schema_version: 1,
    autopilot_run_id: id,
    mode,
    started_at: startedAt,
    completed_at: endedAt,
    duration_seconds: Math.round((endMs - Date.parse(startedAt)) / 1000),
    max_sessions,
    max_hours,
    confidence_threshold,
    max_tokens,
    max_cost,
    iterations_completed: jobs.filter((job) => !isUnfinished(job)).length,
    kill_switch: stop?.reason ?? null,
    kill_switch_detail: stop?.detail ?? null,
    sessions: jobs.map(({ session }) => session).filter((session) => session !== null),
    host_class: hostClass(),
    resource_verdict_at_start: verdictAtStart,
    fallback_to_manual: stop?.reason === "low-confidence-fallback" && jobs.length === 0,
    dry_run: false,
    total_tokens_used: tokens ?? 0,
    total_cost_usd: cost_usd,
  };
}

/**
 * Appends the run to autopilot.jsonl. It does not create the folder's .gitattributes: the run's
 * branches add that file, and git would refuse to merge them over an untracked copy.
 */
export function recordRun(run: SavedRun): void {
  appendJsonLines(metricsPath(run.home, "autopilot.jsonl"), [runRecord(run)]);
}
