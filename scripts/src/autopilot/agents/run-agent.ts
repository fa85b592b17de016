import { statSync } from "node:fs";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import { runShell } from "../../process/run-shell.ts";
import { WITHOUT_HOST } from "../../runners/host-variables.ts";
import { emptyRunnerOutput, type InvokeOptions, type RunnerOutput } from "../../runners/runner.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { recordEvents } from "../../session/journal/journal.ts";
import { fileNameFor, sessionPath } from "../../session/journal/session-files.ts";
import { writeAtomic } from "../../store/files.ts";
import { type JobContext, runMarker } from "../control/context.ts";
import { runPath, saveRun } from "../control/saved-run.ts";
import type { AgentActivity } from "../control/watchdog.ts";
import { chooseRunner } from "../input/choose-runner.ts";
import type { Stage } from "../input/settings.ts";

const STALL_POLL_MS = 250;
const ERROR_KEPT = 1500;
/** The shell's exit codes for a program that it may not run, or cannot find. */
const NOT_STARTED: (number | null)[] = [126, 127];

interface AgentRequest extends Pick<InvokeOptions, "access" | "commands" | "maxTurns"> {
  stage: Stage;
  task: string;
  prompt: string;
  cwd: string;
  /** The model that the plan asks for. It is a Claude Code name, so other runners ignore it. */
  model?: string;
  /** How many agents start now, and so share what is left of the cost budget. */
  starting: number;
  env: NodeJS.ProcessEnv;
}

export interface AgentResult extends RunnerOutput {
  /**
   * Whether the runner was a custom command that did start. If so, its exit code says whether the
   * task succeeded.
   */
  isCommand: boolean;
  log: string;
}

/**
 * This agent's share of the remaining cost budget. Claude Code reports its cost only at the end, so
 * it has to be given a cap in advance.
 */
function costShare({ run, watchdog }: JobContext, starting: number): number | null {
  const budget = run.settings.limits.max_cost;
  if (budget === null) return null;
  const live = watchdog.activities.filter(({ endedAt }) => endedAt === null).length;
  return Math.max(0.01, (budget - (watchdog.usage().cost_usd ?? 0)) / Math.max(starting, live + 1));
}

/**
 * Stops the job if the agent stays silent for too long. It watches the log's size rather than its
 * lines, since a progress bar prints no newline.
 */
function watchForStall(
  { run, stopper }: JobContext,
  activity: AgentActivity,
  log: string,
): NodeJS.Timeout {
  const seconds = run.settings.limits.stall_seconds;
  let lastSize = 0;
  return setInterval(() => {
    const size = statSync(log, { throwIfNoEntry: false })?.size ?? 0;
    if (size !== lastSize) {
      lastSize = size;
      activity.lastOutputAt = Date.now();
    } else if (Date.now() - activity.lastOutputAt > seconds * 1000) {
      stopper.stop({
        reason: "stall-timeout",
        detail: `${activity.task} printed nothing for ${seconds} seconds.`,
      });
    }
  }, STALL_POLL_MS);
}

function agentEnv(
  { run, session }: JobContext,
  { task, stage, env }: AgentRequest,
  promptFile: string,
): NodeJS.ProcessEnv {
  return {
    ...WITHOUT_HOST,
    WAVEGATE_ROOT: session.root,
    WAVEGATE_SESSION: session.id,
    WAVEGATE_TASK: task,
    WAVEGATE_STAGE: stage,
    WAVEGATE_PROMPT_FILE: promptFile,
    [runMarker(run)]: "1",
    ...env,
  };
}

/**
 * Runs one agent process until it exits, and records what it spent. If the job is stopped, the
 * agent's whole process tree is ended.
 */
export async function runAgent(context: JobContext, request: AgentRequest): Promise<AgentResult> {
  const { run, job, session, watchdog, stopper, observer } = context;
  const { stage, task, cwd, access, commands, maxTurns } = request;
  const { runner, model } = chooseRunner(run.settings, stage);
  const output = emptyRunnerOutput();

  // Take a slot in `job.spent` now, since its number also names this agent's files.
  const slot = job.spent.length;
  job.spent.push({ tokens: null, costUsd: null });
  const stem = runPath(run, "agents", session.id, `${slot + 1}-${fileNameFor(task)}`);
  const promptFile = `${stem}.prompt.txt`;
  const log = `${stem}.log`;
  writeAtomic(promptFile, request.prompt);

  const { command, env } = runner.invoke({
    access,
    commands,
    maxTurns,
    model: model ?? (runner.name === "claude" ? (request.model ?? null) : null),
    extraFolder: cwd === session.root ? null : sessionPath(session),
    maxCostUsd: costShare(context, request.starting),
    scratchFile: `${stem}.settings.txt`,
  });

  const now = Date.now();
  const activity: AgentActivity = {
    issue: job.assignment.issue,
    task,
    runner: runner.name,
    startedAt: now,
    lastOutputAt: now,
    endedAt: null,
    spent: output,
  };
  watchdog.activities.push(activity);

  const follow = runner.follow(output);
  const stallTimer = watchForStall(context, activity, log);
  const { exitCode, tail } = await runShell(`${command} < ${quoteForShell(promptFile)}`, {
    cwd,
    logFile: log,
    timeoutMs: Number.POSITIVE_INFINITY,
    signal: stopper.signal,
    env: { ...agentEnv(context, request, promptFile), ...env },
    onLine(line) {
      follow(line);
      observer.onAgentOutput?.(activity, line);
    },
  }).finally(() => clearInterval(stallTimer));

  const spent = { tokens: output.tokens, costUsd: output.costUsd, turns: output.turns };
  Object.assign(activity, { spent, endedAt: Date.now() });
  job.spent[slot] = spent;
  saveRun(run);
  await recordEvents(session, {
    type: "usage-recorded",
    spending: { task, runner: runner.name, ...spent },
  });

  if (exitCode !== 0) {
    output.cutShort ??= {
      by: "error",
      message: `It ended with ${exitCode ?? "a signal"}.\n${tail.slice(-ERROR_KEPT)}`,
    };
  }

  if (output.cutShort) {
    output.cutShort.message = (await maskSecrets(output.cutShort.message)).trim();
  }

  return { ...output, isCommand: runner.program === null && !NOT_STARTED.includes(exitCode), log };
}
