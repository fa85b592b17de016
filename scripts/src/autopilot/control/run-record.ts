import { availableParallelism, totalmem } from "node:os";
import { totalUsage } from "../../engine/usage.ts";
import { metricsPath } from "../../learning/metrics-files.ts";
import { appendJsonLines } from "../../store/json-lines.ts";
import type { RunLimits } from "../input/limits.ts";
import type { RunMode } from "../input/settings.ts";
import { isUnfinished, type SavedRun } from "./saved-run.ts";
import type { RunStop } from "./stop.ts";

/** One line of autopilot.jsonl. A run that is resumed gets another with the same id, which holds the totals. */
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

export function runRecord({
  id,
  mode,
  startedAt,
  endedAt,
  settings,
  jobs,
  stop,
  verdictAtStart,
}: SavedRun): RunRecord {
  const { max_sessions, max_hours, confidence_threshold, max_tokens, max_cost } = settings.limits;
  const { tokens, cost_usd } = totalUsage(jobs.flatMap(({ spent }) => spent));
  return {
    schema_version: 1,
    autopilot_run_id: id,
    mode,
    started_at: startedAt,
    completed_at: endedAt,
    duration_seconds: Math.round(
      ((endedAt ? Date.parse(endedAt) : Date.now()) - Date.parse(startedAt)) / 1000,
    ),
    ...{ max_sessions, max_hours, confidence_threshold, max_tokens, max_cost },
    iterations_completed: jobs.filter((job) => !isUnfinished(job)).length,
    kill_switch: stop?.reason ?? null,
    kill_switch_detail: stop?.detail ?? null,
    sessions: jobs.flatMap(({ session }) => session ?? []),
    host_class: `${process.platform}-${process.arch}-${availableParallelism()}cpu-${Math.round(totalmem() / 1024 ** 3)}gb`,
    resource_verdict_at_start: verdictAtStart,
    fallback_to_manual: stop?.reason === "low-confidence-fallback" && jobs.length === 0,
    dry_run: false,
    total_tokens_used: tokens ?? 0,
    total_cost_usd: cost_usd,
  };
}

/** The folder's .gitattributes is left to the run's branches: git would not merge them over an untracked copy. */
export function recordRun(run: SavedRun): void {
  appendJsonLines(metricsPath(run.home, "autopilot.jsonl"), [runRecord(run)]);
}
