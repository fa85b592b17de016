import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, openSync } from "node:fs";

interface DetachedOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** Written to its standard input. */
  input?: string;
  /** The file that receives its standard error. */
  log?: { file: string; append: boolean };
}

/**
 * Starts a Node script that outlives this process and does not keep it alive. A failure to start
 * is never thrown: a caller that cares listens for `error` or `exit`.
 */
export function startDetached(
  script: string,
  args: readonly string[],
  { cwd, env, input, log }: DetachedOptions,
): ChildProcess {
  const stderr = log ? openSync(log.file, log.append ? "a" : "w") : "ignore";

  try {
    const child = spawn(process.execPath, [script, ...args], {
      cwd,
      env,
      detached: true,
      windowsHide: true,
      stdio: [input === undefined ? "ignore" : "pipe", "ignore", stderr],
    });

    child.on("error", () => {}).unref();
    child.stdin?.on("error", () => {}).end(input);
    return child;
  } finally {
    if (stderr !== "ignore") closeSync(stderr);
  }
}
