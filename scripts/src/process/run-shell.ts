import { closeSync, mkdirSync, openSync, writeFileSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../errors/causes.ts";
import { childEnvironment } from "./child-environment.ts";
import { endWithUs } from "./end-with-us.ts";
import { openLogReader, tailOf } from "./log-reader.ts";
import { endLeftovers, endTrees } from "./process-tree.ts";
import { startShell } from "./start-shell.ts";

const LOG_POLL_MS = 50;
/** `setTimeout` fires at once for any longer delay. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface ShellOptions {
  cwd: string;
  logFile: string;
  /** The command's standard input, which is closed otherwise. */
  inputFile?: string;
  timeoutMs: number;
  /** Added to this process's environment. */
  env?: NodeJS.ProcessEnv;
  /** From `posixShellFor`. On Windows it takes the place of cmd.exe. */
  posixShell?: string;
  signal?: AbortSignal;
  onLine?: (line: string) => void;
}

export interface ShellResult {
  /** null if the command was stopped early, or could not start. */
  exitCode: number | null;
  timedOut: boolean;
  durationMs: number;
  /** The last 16 KB of output without colours. Secrets are not masked. */
  tail: string;
}

type ShellExit = Pick<ShellResult, "exitCode" | "timedOut">;

/** The command's output goes straight to the log file, so its size costs no memory. */
function runToEnd(command: string, log: number, options: ShellOptions): Promise<ShellExit> {
  const { cwd, env, timeoutMs, signal, inputFile } = options;
  const input = inputFile === undefined ? "ignore" : openSync(inputFile, "r");
  const marker = `WAVEGATE_SHELL_${process.pid}_${process.hrtime.bigint()}`;

  return new Promise((resolve, reject) => {
    const { child, drain } = startShell(command, { input, log }, marker, {
      cwd,
      env: childEnvironment({ ...env, [marker]: "1" }),
      detached: process.platform !== "win32",
      windowsHide: true,
      posixShell: options.posixShell,
    });

    child.on("error", reject);
    if (input !== "ignore") closeSync(input);
    if (child.pid === undefined) return;

    const tree = { pid: child.pid, marker };
    let stoppedBy: "timeout" | "abort" | undefined;

    const stop = (reason: "timeout" | "abort"): void => {
      stoppedBy ??= reason;
      endTrees([tree]);
    };

    const onAbort = (): void => stop("abort");
    const timer = setTimeout(() => stop("timeout"), Math.min(timeoutMs, LONGEST_TIMER_MS));
    const cancelEndWithUs = endWithUs(tree);
    signal?.addEventListener("abort", onAbort);

    child.on("exit", (exitCode) => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", onAbort);
      endLeftovers(tree);
      cancelEndWithUs();

      // A command may exit with 0 on our SIGTERM. That must not count as a pass.
      drain().then(
        () => resolve({ exitCode: stoppedBy ? null : exitCode, timedOut: stoppedBy === "timeout" }),
        reject,
      );
    });
  });
}

/**
 * Runs a command in the system's shell. Its whole process tree is ended on a timeout, on an abort,
 * or when this process gets a signal to end.
 */
export async function runShell(command: string, options: ShellOptions): Promise<ShellResult> {
  const { cwd, logFile, onLine, signal } = options;
  const started = performance.now();
  mkdirSync(dirname(logFile), { recursive: true });
  writeFileSync(logFile, "");

  // On Windows a handle for appending lacks a right that Git Bash's programs need in order to write.
  const log = openSync(logFile, process.platform === "win32" ? "r+" : "a+");
  const reader = onLine && openLogReader(logFile, onLine);
  const poller = reader && setInterval(() => reader.read(), LOG_POLL_MS);
  let exit: ShellExit = { exitCode: null, timedOut: false };

  try {
    if (!signal?.aborted) exit = await runToEnd(command, log, options);
  } catch (cause) {
    writeSync(log, `The command could not be started in ${cwd}: ${messageOf(cause)}\n`);
  }

  const result = {
    ...exit,
    durationMs: Math.round(performance.now() - started),
    tail: tailOf(log),
  };

  clearInterval(poller);
  closeSync(log);
  reader?.read();
  reader?.close();

  return result;
}
