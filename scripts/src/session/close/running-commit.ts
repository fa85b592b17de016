import { rmSync } from "node:fs";
import { uptime } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { isAlive } from "../../process/alive.ts";
import { processNamespace } from "../../process/sandbox.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { statePath } from "../../store/layout.ts";

const VERSION = 1;
const WAIT_MS = 45_000;
/** After this long, or a reboot, a stored pid is assumed to belong to another process. */
const PID_VALID_MS = 3_600_000;

const pidFile = (root: string): string => statePath(root, "locks", "git-commit.jsonl");

/**
 * Stores the pid of a running `git commit`, or null once it has ended. Git is sent the commit
 * message only after this, so it cannot commit without its pid being known.
 */
export function noteRunningCommit(root: string, pid: number | null): void {
  if (pid === null) rmSync(pidFile(root), { force: true });
  else writeRecord(pidFile(root), VERSION, { pid, at: Date.now(), namespace: processNamespace() });
}

/**
 * Waits for a `git commit` that outlived a killed worker, as it can while its hooks run. Starting
 * another beside it could commit twice.
 */
export async function awaitRunningCommit(root: string): Promise<void> {
  const running = readRecord<{ pid: number; at: number; namespace?: string }>(
    pidFile(root),
    VERSION,
  );
  if (!running) return;

  const deadline = Date.now() + WAIT_MS;
  const isPidValid =
    (running.namespace ?? processNamespace()) === processNamespace() &&
    Date.now() - running.at < Math.min(PID_VALID_MS, uptime() * 1000);
  while (isPidValid && isAlive(running.pid)) {
    if (Date.now() > deadline) {
      throw new WavegateError(
        "commit-running",
        `An earlier git commit (process ${running.pid}) is still running.`,
        { hint: "Let it and its hooks finish, or end it, then close again." },
      );
    }
    await sleep(25);
  }

  noteRunningCommit(root, null);
}
