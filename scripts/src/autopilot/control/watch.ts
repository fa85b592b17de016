import { existsSync } from "node:fs";
import type { SessionConfig } from "../../config/session-config.ts";
import { type Spent, totalUsage, type Usage } from "../../engine/usage.ts";
import { ENDING_SIGNALS } from "../../process/end-with-us.ts";
import { type MachineResources, readResources } from "../../session/overview/resources.ts";
import { type RunRef, runPath, type SavedRun } from "./saved-run.ts";
import { Brake, type RunStop } from "./stop.ts";

const TICK_MS = 200;
const HOST_EVERY_MS = 10_000;
const HOUR_MS = 3_600_000;

/** One agent process. Its driver keeps it up to date. */
export interface AgentActivity {
  issue: number | null;
  task: string;
  runner: string;
  startedAt: number;
  heardAt: number;
  endedAt: number | null;
  spent: Spent;
}

/** The kill switches that act while agents work. The limits count from this start, also on a resume. */
export interface Watch {
  brake: Brake;
  activities: AgentActivity[];
  usage(): Usage;
  resources(): MachineResources | null;
  /** Looks now rather than at the next tick. */
  check(): RunStop | null;
  end(): void;
}

export const stopFile = (run: RunRef): string => runPath(run, "stop.txt");

export const hostResources = (config: SessionConfig): MachineResources | null =>
  config["resource-awareness"] ? readResources(config["resource-thresholds"]) : null;

export const overload = (host: MachineResources | null): RunStop | undefined =>
  host?.verdict === "critical"
    ? { reason: "resource-overload", detail: host.reasons.join(" ") }
    : undefined;

function overBudget(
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

/** Every story that is at work has agents, and not one of them has been heard: their service is away. */
function allSilent(
  { mode, jobs, settings }: SavedRun,
  activities: AgentActivity[],
): RunStop | undefined {
  const seconds = settings.limits.inactivity_timeout;
  const live = activities.filter(({ endedAt }) => endedAt === null);
  if (mode !== "multi-story" || live.length === 0) return undefined;

  const isChecking = jobs.some(
    ({ result, assignment }) => !result && !live.some(({ issue }) => issue === assignment.issue),
  );
  if (isChecking || activities.some(({ heardAt }) => Date.now() - heardAt < seconds * 1000)) {
    return undefined;
  }

  return {
    reason: "stall-timeout",
    detail: `No agent of any story has printed anything for ${seconds} seconds.`,
  };
}

export function startWatch(
  run: SavedRun,
  config: SessionConfig,
  onTick: (activities: AgentActivity[]) => void,
): Watch {
  const brake = new Brake();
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

  const tripped = (): RunStop | undefined => {
    if (existsSync(stopFile(run))) {
      return { reason: "user-abort", detail: "It was stopped with `autopilot stop`." };
    }
    if (Date.now() - started >= hours * HOUR_MS) {
      return { reason: "max-hours-exceeded", detail: `It has run for its ${hours} hours.` };
    }

    // Someone who starts a single run is there to judge their own machine.
    const overloaded = run.mode === "run" ? undefined : overload(resources());
    return overloaded ?? overBudget(run.settings, usage()) ?? allSilent(run, activities);
  };

  const check = (): RunStop | null => {
    const stop = brake.stopped() ?? tripped() ?? null;
    if (stop) brake.pull(stop);
    return stop;
  };

  const onSignal = (signal: NodeJS.Signals): void =>
    brake.pull({ reason: "user-abort", detail: `It was interrupted by ${signal}.` });
  const timer = setInterval(() => {
    check();
    onTick(activities);
  }, TICK_MS);

  // Once only: a second Ctrl-C ends the process without tidying up.
  for (const signal of ENDING_SIGNALS) process.once(signal, onSignal);

  const end = (): void => {
    clearInterval(timer);
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
  };

  return { brake, activities, usage, resources, check, end };
}
