import { existsSync } from "node:fs";
import { totalUsage, type Usage } from "../../engine/usage.ts";
import { ownCommand } from "../../process/own-command.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { lockHolder } from "../../store/lock.ts";
import type { RunLimits } from "../input/limits.ts";
import { type RunRecord, runRecord } from "./run-record.ts";
import type { JobResult } from "./saved-run.ts";
import { isUnfinished, RUN_VERSION, type RunRef, runPath, type SavedRun } from "./saved-run.ts";
import type { AgentActivity } from "./watch.ts";

export interface AgentRow extends Usage {
  issue: number | null;
  task: string;
  runner: string;
  running: boolean;
  seconds: number;
}

export interface RunStatus extends RunRecord {
  /** `interrupted`: its process is gone, and left no word. */
  status: "running" | "ended" | "interrupted";
  limits: RunLimits;
  /** One for each session. `worktree` is there for as long as the folder is. */
  results: ({ title: string; worktree?: string } & (
    | JobResult
    | { result: null; issue: number | null }
  ))[];
  /** The processes that are at work. */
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

/** For `autopilot status` in another process. */
export function publishAgents(run: RunRef, activities: readonly AgentActivity[]): void {
  writeRecord(runPath(run, "agents.jsonl"), RUN_VERSION, {
    agents: activities.map(agentRow).filter(({ running }) => running),
  });
}

/** A chain that was stopped can always go on to its next issue. */
export function isResumable({ mode, jobs, stop, endedAt }: SavedRun): boolean {
  return (
    jobs.some(isUnfinished) ||
    endedAt === null ||
    (stop !== null && (mode === "autopilot" || jobs.length === 0))
  );
}

export function runStatus(run: SavedRun): RunStatus {
  const status = isRunning(run) ? "running" : run.endedAt ? "ended" : "interrupted";
  const live =
    readRecord<{ agents: AgentRow[] }>(runPath(run, "agents.jsonl"), RUN_VERSION)?.agents ?? [];
  const resume =
    run.mode === "run"
      ? ownCommand("run", "--resume", run.id)
      : ownCommand("autopilot", "resume", run.id);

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
