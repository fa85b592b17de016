import { existsSync } from "node:fs";
import type { SessionConfig } from "../../config/session-config.ts";
import { type Spent, totalUsage, type Usage } from "../../engine/usage.ts";
import { ENDING_SIGNALS } from "../../process/end-with-us.ts";
import { type MachineResources, readResources } from "../../session/overview/resources.ts";
import { type RunRef, runPath, type SavedRun } from "./saved-run.ts";
import { type RunStop, StopController } from "./stop.ts";

const TICK_MS = 200;
const HOST_EVERY_MS = 10_000;
const HOUR_MS = 3_600_000;

/** One agent process. `runAgent` keeps it up to date. */
export interface AgentActivity {
  issue: number | null;
  task: string;
  runner: string;
  startedAt: number;
  lastOutputAt: number;
  endedAt: number | null;
  spent: Spent;
}

/**
 * Checks the kill switches on a timer while agents work. The limits count from when the watchdog
 * starts, so a resumed run gets them afresh.
 */
export interface Watchdog {
  stopper: StopController;
  activities: AgentActivity[];
  usage(): Usage;
  resources(): MachineResources | null;
  /** Checks now, without waiting for the next tick. Returns the reason if the run is stopped. */
  check(): RunStop | null;
  end(): void;
}

export const stopFile = (run: RunRef): string => runPath(run, "stop.txt");

export const hostResources = (config: SessionConfig): MachineResources | null =>
  config["resource-awareness"] ? readResources(config["resource-thresholds"]) : null;

export const overloadStop = (host: MachineResources | null): RunStop | undefined =>
  host?.verdict === "critical"
    ? { reason: "resource-overload", detail: host.reasons.join(" ") }
    : undefined;

function budgetStop(
  { limits }: SavedRun["settings"],
  { tokens, cost_usd }: Usage,
): RunStop | undefined {
  const { max_tokens, max_cost } = limits;
  if (max_tokens !== null && (tokens ?? 0) >= max_tokens) {
    return {
      reason: "token-budget-exceeded",
      detail: `${tokens} tokens are spent, of a budget of ${max_tokens}.`,
    };
  }
  if (max_cost !== null && (cost_usd ?? 0) >= max_cost) {
    return {
      reason: "cost-budget-exceeded",
      detail: `$${cost_usd} is spent, of a budget of $${max_cost}.`,
    };
  }

  return undefined;
}

/**
 * Stops a multi-story run if all its agents have gone silent, which suggests that their service is
 * down. A story with no running agent is busy with its checks, and so counts as activity.
 */
function inactivityStop(
  { mode, jobs, settings }: SavedRun,
  activities: AgentActivity[],
): RunStop | undefined {
  const seconds = settings.limits.inactivity_timeout;
  const live = activities.filter(({ endedAt }) => endedAt === null);
  if (mode !== "multi-story" || live.length === 0) return undefined;

  const isChecking = jobs.some(
    ({ result, assignment }) => !result && !live.some(({ issue }) => issue === assignment.issue),
  );
  const hasRecentOutput = activities.some(
    ({ lastOutputAt }) => Date.now() - lastOutputAt < seconds * 1000,
  );
  if (isChecking || hasRecentOutput) return undefined;

  return {
    reason: "stall-timeout",
    detail: `No agent of any story has printed anything for ${seconds} seconds.`,
  };
}

export function startWatchdog(
  run: SavedRun,
  config: SessionConfig,
  onTick: (activities: AgentActivity[]) => void,
): Watchdog {
  const stopper = new StopController();
  const started = Date.now();
  const hours = run.settings.limits.max_hours;
  const activities: AgentActivity[] = [];
  const usage = (): Usage => totalUsage(activities.map(({ spent }) => spent));
  let host = { at: started, resources: hostResources(config) };

  const resources = (): MachineResources | null => {
    if (Date.now() - host.at > HOST_EVERY_MS) {
      host = { at: Date.now(), resources: hostResources(config) };
    }
    return host.resources;
  };

  const dueStop = (): RunStop | undefined => {
    if (existsSync(stopFile(run))) {
      return { reason: "user-abort", detail: "It was stopped with `autopilot stop`." };
    }
    if (Date.now() - started >= hours * HOUR_MS) {
      return { reason: "max-hours-exceeded", detail: `It has run for its ${hours} hours.` };
    }

    // A single run ignores the machine's load, since the user who started it can judge that.
    const overloaded = run.mode === "run" ? undefined : overloadStop(resources());
    return overloaded ?? budgetStop(run.settings, usage()) ?? inactivityStop(run, activities);
  };

  const check = (): RunStop | null => {
    const stop = stopper.stopped() ?? dueStop() ?? null;
    if (stop) stopper.stop(stop);
    return stop;
  };

  const onSignal = (signal: NodeJS.Signals): void =>
    stopper.stop({ reason: "user-abort", detail: `It was interrupted by ${signal}.` });
  const timer = setInterval(() => {
    check();
    onTick(activities);
  }, TICK_MS);

  // `once`, so that a second Ctrl-C ends the process without cleaning up.
  for (const signal of ENDING_SIGNALS) process.once(signal, onSignal);

  const end = (): void => {
    clearInterval(timer);
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
  };

  return { stopper, activities, usage, resources, check, end };
}
