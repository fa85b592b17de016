import { spawn } from "node:child_process";
import { childEnvironment } from "./child-environment.ts";

export interface CaptureOptions {
  cwd: string;
  /** Added to this process's environment. */
  env?: NodeJS.ProcessEnv;
  input?: string | Buffer;
  timeoutMs?: number;
  /** Called before the program gets its input. */
  onStart?: (pid: number) => void;
}

export interface Captured {
  /** null if a signal or the timeout ended the program. */
  exitCode: number | null;
  stdout: Buffer;
  stderr: string;
}

/**
 * Runs a program with no shell and keeps its output in memory. Rejects only if the program cannot
 * be started.
 */
export function capture(
  program: string,
  args: readonly string[],
  options: CaptureOptions,
): Promise<Captured> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd: options.cwd,
      env: childEnvironment(options.env),
      windowsHide: true,
    });
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];

    const onTimeout = (): void => {
      child.kill("SIGKILL");
      // A grandchild such as ssh may keep the pipes open.
      child.stdout.destroy();
      child.stderr.destroy();
    };

    const timer =
      options.timeoutMs === undefined ? undefined : setTimeout(onTimeout, options.timeoutMs);

    child.stdout.on("data", (chunk: Buffer) => stdout.push(chunk));
    child.stderr.on("data", (chunk: Buffer) => stderr.push(chunk));
    child.on("error", reject);
    child.on("close", (exitCode) => {
      clearTimeout(timer);
      resolve({
        exitCode,
        stdout: Buffer.concat(stdout),
        stderr: Buffer.concat(stderr).toString(),
      });
    });

    // A program may exit without reading its input. Only its exit code matters then.
    child.stdin.on("error", () => {});
    try {
      if (child.pid !== undefined) options.onStart?.(child.pid);
      child.stdin.end(options.input);
    } finally {
      if (!child.stdin.writableEnded) child.stdin.end();
    }
  });
}
