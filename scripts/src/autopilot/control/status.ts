import { existsSync } from "node:fs";
import { totalUsage, type Usage } from "../../engine/usage.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { lockHolder } from "../../store/lock.ts";
import type { RunLimits } from "../input/limits.ts";
import { type RunRecord, runRecord } from "./run-record.ts";
import type { JobResult } from "./saved-run.ts";
import { isUnfinished, RUN_VERSION, type RunRef, runPath, type SavedRun } from "./saved-run.ts";
import type { AgentActivity } from "./watchdog.ts";

export interface AgentRow extends Usage {
  issue: number | null;
  task: string;
  runner: string;
  running: boolean;
  seconds: number;
}

export interface RunStatus extends RunRecord {
  /** `interrupted` means that the run's process died without recording an end. */
  status: "running" | "ended" | "interrupted";
  limits: RunLimits;
  /** One for each job. `worktree` is set for as long as that folder exists. */
  results: ({ title: string; worktree?: string } & (
    | JobResult
    | { result: null; issue: number | null }
  ))[];
  /** The agent processes that are running. */
  agents: AgentRow[];
  notes: string[];
  logs: string;
  resume?: string;
}

export const runLock = (run: RunRef): string => runPath(run, "lock");
export const isRunning = (run: RunRef): boolean => lockHolder(runLock(run)) !== undefined;

export function agentRow({
  issue,
  task,
  runner,
  startedAt,
  endedAt,
  spent,
}: AgentActivity): AgentRow {
  const seconds = Math.round(((endedAt ?? Date.now()) - startedAt) / 1000);
  return { issue, task, runner, running: endedAt === null, seconds, ...totalUsage([spent]) };
}

/** Saves the list of running agents, for `autopilot status` in another process to read. */
export function publishAgents(run: RunRef, activities: readonly AgentActivity[]): void {
  writeRecord(runPath(run, "agents.jsonl"), RUN_VERSION, {
    agents: activities.map(agentRow).filter(({ running }) => running),
  });
}

/**
 * A stopped run is resumable even with no unfinished job, if it is a chain, which can go on to its
 * next issue, or if it never started a job.
 */
export function isResumable({ mode, jobs, stop, endedAt }: SavedRun): boolean {
  return (
    jobs.some(isUnfinished) ||
    endedAt === null ||
    (stop !== null && (mode === "autopilot" || jobs.length === 0))
  );
}

function lifecycleOf(run: SavedRun): RunStatus["status"] {
  if (isRunning(run)) return "running";
  return run.endedAt ? "ended" : "interrupted";
}

export function runStatus(run: SavedRun): RunStatus {
  const status = lifecycleOf(run);
  const live =
    readRecord<{ agents: AgentRow[] }>(runPath(run, "agents.jsonl"), RUN_VERSION)?.agents ?? [];
  const resume =
    run.mode === "run"
      ? wavegateCommand("run", "--resume", run.id)
      : wavegateCommand("autopilot", "resume", run.id);

  return {
    status,
    ...runRecord(run),
    limits: run.settings.limits,
    results: run.jobs.map(({ assignment, result, root }) => ({
      title: assignment.title,
      ...(result ?? { result: null, issue: assignment.issue }),
      ...(root !== run.home && existsSync(root) && { worktree: root }),
    })),
    agents: status === "running" ? live : [],
    notes: run.notes,
    logs: runPath(run),
    ...(status !== "running" && isResumable(run) && { resume }),
  };
}
