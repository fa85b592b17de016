import { rmSync, statSync } from "node:fs";
import { timeLeft } from "../../engine/select-steps.ts";
import type { SessionState } from "../../engine/state.ts";
import type { RunStep, WorkflowStep } from "../../engine/workflow.ts";
import { pathForCheck } from "../../gate/command/check-path.ts";
import { posixShellFor } from "../../process/posix-shell.ts";
import { quotePosix } from "../../process/quote.ts";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import { runShell } from "../../process/run-shell.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { maskLog } from "../../secrets/mask-log.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { readIfPresent, writeAtomic } from "../../store/files.ts";
import { toPosixPath } from "../../text/slashes.ts";
import { guardRefusal } from "../guard-refusal.ts";
import { type Session, sessionPath } from "../journal/session-files.ts";
import { workflowVariables } from "../workflow-variables.ts";

/** In bytes. Outputs are read whole, so more than this counts as a failure. */
const MOST_OUTPUT = 16 * 1024 * 1024;
const FAILURE_KEPT = 2000;

export interface StepCommandResult {
  /** Its standard output, as it was printed. */
  output: string;
  /** How it failed, with secrets masked; null if it passed. */
  failure: string | null;
  exitCode?: number | null;
}

/** The guard follows variables, so it is shown the values of those that the command names. */
function withValues(command: string, variables: Record<string, string>): string {
  const named = Object.entries(variables).filter(([name]) => command.includes(name));
  return [...named.map(([name, value]) => `${name}=${quotePosix(value)}`), command].join("\n");
}

/** Runs one of a step's commands from the project's root. `name` tells its files apart. */
export async function runStepCommand(
  session: Session,
  state: SessionState,
  step: WorkflowStep,
  command: string,
  name: string,
): Promise<StepCommandResult> {
  const { root } = session;
  const variables = workflowVariables(session, state);
  const refusal = guardRefusal(root, state, withValues(command, variables));
  if (refusal)
    return { output: "", failure: await maskSecrets(`The guard refuses it. ${refusal}`) };

  const stdout = sessionPath(session, "steps", `${step.id}.${name}.txt`);
  const logFile = sessionPath(session, "logs", `${step.id}-${name}-${state.entries}.log`);
  const budget = state.phase.kind === "working" ? timeLeft(state) : Number.POSITIVE_INFINITY;
  const timeoutMs = Math.max(1, Math.min(step.timeoutSeconds * 1000, budget));
  writeAtomic(stdout, "");

  const posixShell = posixShellFor(command);
  // cmd.exe reads only the first line of a command.
  const oneLine = command
    .trim()
    .split(/\s*\n\s*/)
    .join(" & ");
  const { exitCode, timedOut, tail } = await runShell(
    posixShell
      ? `(\n${command}\n) >> ${quotePosix(toPosixPath(stdout))}`
      : `(${oneLine}) >> ${quoteForShell(stdout)}`,
    {
      cwd: root,
      posixShell,
      logFile,
      timeoutMs,
      env: { ...variables, PATH: pathForCheck(root, root) },
    },
  );
  await maskLog(logFile);
  const isTooLong = statSync(stdout).size > MOST_OUTPUT;
  const output = isTooLong ? "" : (readIfPresent(stdout) ?? "");
  rmSync(stdout);
  if (exitCode === 0 && !isTooLong) return { output, failure: null };

  let ending = `Exit ${exitCode ?? "by signal"}`;
  if (timedOut) ending = `No end after ${Math.round(timeoutMs / 1000)} s`;
  else if (isTooLong) ending = "More than 16 MB of output, which belongs in a file";
  const printed = await maskSecrets(`${output.slice(-2 * FAILURE_KEPT)}${tail}`);
  const shown = printed.slice(-FAILURE_KEPT).trim();
  return { output, exitCode, failure: shown ? `${ending}, and it printed:\n${shown}` : ending };
}

/** The shell command of a `run` or `script` step. */
export function commandOfStep(session: Session, { id, kind, text }: RunStep): string {
  if (kind === "run") return text;

  // zx's names are global here, and the project need not have it installed.
  const file = sessionPath(session, "steps", `${id}.mjs`);
  writeAtomic(file, text.replace(/^import\s[^;\n]*["']zx(\/\w+)?["'];?[ \t]*$/gm, ""));
  return wavegateCommand("workflow", "script", file, "--session", session.id);
}
