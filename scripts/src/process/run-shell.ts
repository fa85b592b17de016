import { closeSync, mkdirSync, openSync, writeFileSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../errors/causes.ts";
import { endWithUs } from "./end-with-us.ts";
import { openLogReader, tailOf } from "./log-reader.ts";
import { endLeftovers, endTrees } from "./process-tree.ts";
import { startShell } from "./start-shell.ts";

const FOLLOW_MS = 50;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface ShellOptions {
  cwd: string;
  logFile: string;
  /** What it reads on standard input, which is closed otherwise. */
  inputFile?: string;
  timeoutMs: number;
  /** Added to this process's environment. */
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  onLine?: (line: string) => void;
}

export interface ShellResult {
  /** null where it was cut short, or could not start. */
  exitCode: number | null;
  timedOut: boolean;
  durationMs: number;
  /** The last 16 KB of output without colours. Secrets are not masked. */
  tail: string;
}

type Ending = Pick<ShellResult, "exitCode" | "timedOut">;

/** No output passes through our memory. */
function runToEnd(command: string, log: number, options: ShellOptions): Promise<Ending> {
  const { cwd, env, timeoutMs, signal, inputFile } = options;
  const input = inputFile === undefined ? "ignore" : openSync(inputFile, "r");
  const marker = `WAVEGATE_SHELL_${process.pid}_${process.hrtime.bigint()}`;

  return new Promise((resolve, reject) => {
    const { child, drain } = startShell(command, { input, log }, marker, {
      cwd,
      env: { ...process.env, ...env, [marker]: "1" },
      detached: process.platform !== "win32",
      windowsHide: true,
    });

    child.on("error", reject);
    if (input !== "ignore") closeSync(input);
    if (child.pid === undefined) return;

    const tree = { pid: child.pid, marker };
    let cut: "timeout" | "abort" | undefined;

    const cutShort = (reason: "timeout" | "abort"): void => {
      cut ??= reason;
      endTrees([tree]);
    };

    const onAbort = (): void => cutShort("abort");
    const timer = setTimeout(() => cutShort("timeout"), Math.min(timeoutMs, LONGEST_TIMER_MS));
    const letGo = endWithUs(tree);
    signal?.addEventListener("abort", onAbort);
    child.on("exit", (exitCode) => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", onAbort);
      endLeftovers(tree);
      letGo();

      // A command may answer our SIGTERM with exit 0. That is no pass.
      drain().then(
        () => resolve({ exitCode: cut ? null : exitCode, timedOut: cut === "timeout" }),
        reject,
      );
    });
  });
}

/** Runs a command in the system's shell. On timeout, abort or a signal to us its whole tree ends. */
export async function runShell(command: string, options: ShellOptions): Promise<ShellResult> {
  const { cwd, logFile, onLine, signal } = options;
  const started = performance.now();
  mkdirSync(dirname(logFile), { recursive: true });
  writeFileSync(logFile, "");

  const log = openSync(logFile, "a+");
  const reader = onLine && openLogReader(logFile, onLine);
  const follower = reader && setInterval(() => reader.read(), FOLLOW_MS);
  let ending: Ending = { exitCode: null, timedOut: false };

  try {
    if (!signal?.aborted) ending = await runToEnd(command, log, options);
  } catch (cause) {
    writeSync(log, `The command could not be started in ${cwd}: ${messageOf(cause)}\n`);
  }

  const result = {
    ...ending,
    durationMs: Math.round(performance.now() - started),
    tail: tailOf(log),
  };
  clearInterval(follower);
  closeSync(log);
  reader?.read();
  reader?.close();

  return result;
}
