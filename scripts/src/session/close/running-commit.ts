import { rmSync } from "node:fs";
import { uptime } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { isAlive } from "../../process/alive.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { statePath } from "../../store/layout.ts";

const VERSION = 1;
const WAIT_MS = 45_000;
/** After this, or a restart, the number is taken to be another process's. */
const TRUSTED_MS = 3_600_000;

const noteFile = (root: string): string => statePath(root, "locks", "git-commit.jsonl");

/** Git gets its message only after this, so no git that is not noted can commit. null once it has ended. */
export function noteRunningCommit(root: string, pid: number | null): void {
  if (pid === null) rmSync(noteFile(root), { force: true });
  else writeRecord(noteFile(root), VERSION, { pid, at: Date.now() });
}

/** `git commit` outlives a killed worker while its hooks run. Starting another beside it could commit twice. */
export async function awaitRunningCommit(root: string): Promise<void> {
  const running = readRecord<{ pid: number; at: number }>(noteFile(root), VERSION);
  if (!running) return;

  const deadline = Date.now() + WAIT_MS;
  const isTrusted = Date.now() - running.at < Math.min(TRUSTED_MS, uptime() * 1000);
  while (isTrusted && isAlive(running.pid)) {
    if (Date.now() > deadline) {
      throw new WavegateError(
        "commit-running",
        `An earlier git commit (process ${running.pid}) is still running.`,
        {
          hint: "Let it and its hooks finish, or end it, then close again.",
        },
      );
    }
    await sleep(25);
  }

  noteRunningCommit(root, null);
}
