import { statSync } from "node:fs";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import { runShell } from "../../process/run-shell.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { recordEvents } from "../../session/journal/journal.ts";
import { fileNameFor, sessionPath } from "../../session/journal/session-files.ts";
import { writeAtomic } from "../../store/files.ts";
import { type JobContext, runMarker } from "../control/context.ts";
import { runPath, saveRun } from "../control/saved-run.ts";
import type { AgentActivity } from "../control/watch.ts";
import type { Stage } from "../input/settings.ts";
import { chooseRunner } from "../runners/choose-runner.ts";
import { emptyReading, type Grant, type RunnerOutput } from "../runners/runner.ts";

const LISTEN_MS = 250;
const ERROR_KEPT = 1500;
/** The shell's exit codes for a program that it may not run, or cannot find. */
const NOT_STARTED: (number | null)[] = [126, 127];
/** A run that was started from an editor must not pass for a part of that editor's conversation. */
const HOST_VARIABLES = [
  "CLAUDECODE",
  "CLAUDE_CODE_SESSION_ID",
  "CLAUDE_PROJECT_DIR",
  "CODEX_SESSION_ID",
];

interface AgentRequest extends Pick<Grant, "access" | "commands" | "maxTurns"> {
  stage: Stage;
  task: string;
  prompt: string;
  cwd: string;
  /** The plan's wish, which is one of Claude Code's names. */
  model?: string;
  /** How many agents start now, and so share what is left of the cost budget. */
  starting: number;
  env: NodeJS.ProcessEnv;
}

export interface AgentEnding extends RunnerOutput {
  /** It was a command of the user's that could be started, so its exit code is its word on the task. */
  isCommand: boolean;
  log: string;
}

/** Claude Code says its cost only at the end, so it is told beforehand how far it may go. */
function costShare({ run, watch }: JobContext, starting: number): number | null {
  const budget = run.settings.limits.max_cost;
  if (budget === null) return null;
  const live = watch.activities.filter(({ endedAt }) => endedAt === null).length;
  return Math.max(0.01, (budget - (watch.usage().cost_usd ?? 0)) / Math.max(starting, live + 1));
}

/** Counts any growth of the log as a sign of life, since a progress bar ends no line. */
function listenForStall(
  { run, brake }: JobContext,
  activity: AgentActivity,
  log: string,
): NodeJS.Timeout {
  const seconds = run.settings.limits.stall_seconds;
  let heard = 0;
  return setInterval(() => {
    const size = statSync(log, { throwIfNoEntry: false })?.size ?? 0;
    if (size !== heard) {
      heard = size;
      activity.heardAt = Date.now();
    } else if (Date.now() - activity.heardAt > seconds * 1000) {
      brake.pull({
        reason: "stall-timeout",
        detail: `${activity.task} printed nothing for ${seconds} seconds.`,
      });
    }
  }, LISTEN_MS);
}

/** Runs one agent process to its end, or until the job's brake ends its whole tree, and records what it spent. */
export async function runAgent(context: JobContext, request: AgentRequest): Promise<AgentEnding> {
  const { run, job, session, watch, brake, audience } = context;
  const { stage, task, cwd, access, commands, maxTurns } = request;
  const { runner, model } = chooseRunner(run.settings, stage);
  const reading = emptyReading();
  const stem = runPath(
    run,
    "agents",
    session.id,
    `${job.spent.push({ tokens: null, costUsd: null })}-${fileNameFor(task)}`,
  );

  const slot = job.spent.length - 1;
  const promptFile = `${stem}.prompt.txt`;
  const log = `${stem}.log`;
  writeAtomic(promptFile, request.prompt);

  const { command, env } = runner.invoke({
    ...{ access, commands, maxTurns },
    model: model ?? (runner.name === "claude" ? (request.model ?? null) : null),
    extraFolder: cwd === session.root ? null : sessionPath(session),
    maxCostUsd: costShare(context, request.starting),
    scratchFile: `${stem}.settings.txt`,
  });

  const now = Date.now();
  const times = { startedAt: now, heardAt: now, endedAt: null };
  const activity: AgentActivity = {
    issue: job.assignment.issue,
    task,
    runner: runner.name,
    ...times,
    spent: reading,
  };

  watch.activities.push(activity);
  const follow = runner.follow(reading);
  const listener = listenForStall(context, activity, log);
  const { exitCode, tail } = await runShell(`${command} < ${quoteForShell(promptFile)}`, {
    cwd,
    logFile: log,
    timeoutMs: Number.POSITIVE_INFINITY,
    signal: brake.signal,
    env: {
      ...Object.fromEntries(HOST_VARIABLES.map((name) => [name, undefined])),
      ...{
        WAVEGATE_ROOT: session.root,
        WAVEGATE_SESSION: session.id,
        WAVEGATE_TASK: task,
        WAVEGATE_STAGE: stage,
      },
      ...{ WAVEGATE_PROMPT_FILE: promptFile, [runMarker(run)]: "1", ...request.env, ...env },
    },
    onLine(line) {
      follow(line);
      audience.hear?.(activity, line);
    },
  }).finally(() => clearInterval(listener));

  const spent = { tokens: reading.tokens, costUsd: reading.costUsd };
  Object.assign(activity, { spent, endedAt: Date.now() });
  job.spent[slot] = spent;
  saveRun(run);
  await recordEvents(session, {
    type: "usage-recorded",
    spending: { task, runner: runner.name, ...spent },
  });

  if (exitCode !== 0) {
    reading.cutShort ??= {
      by: "error",
      message: `It ended with ${exitCode ?? "a signal"}.\n${tail.slice(-ERROR_KEPT)}`,
    };
  }

  if (reading.cutShort) {
    reading.cutShort.message = (await maskSecrets(reading.cutShort.message)).trim();
  }

  return { ...reading, isCommand: runner.program === null && !NOT_STARTED.includes(exitCode), log };
}
