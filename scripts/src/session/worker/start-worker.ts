import type { ChildProcess } from "node:child_process";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { launcherPath } from "../../process/plugin.ts";
import { hasOwnProcessNamespace } from "../../process/sandbox.ts";
import { startDetached } from "../../process/start-detached.ts";
import { readIfPresent } from "../../store/files.ts";
import { endLockHolder, lockHolder } from "../../store/lock.ts";
import { type Session, sessionPath, workerLock } from "../journal/session-files.ts";

const CRASH_LIMIT = 3;
/** Commands that go on after they have handed out a step, and so keep a sandbox open. */
const LONG_LIVED = ["mcp", "run", "autopilot", "dashboard", "demo"];

export interface Supervisor {
  /** Starts a worker unless one is running. */
  ensure(): void;
  isWorking(): boolean;
  /** False in a sandbox that kills every process when the command ends. */
  outlivesCall: boolean;
  /** Whether a worker is running that would be killed if the command ended now. */
  needsCall(): boolean;
}

function spawnWorker(session: Session, log: string): ChildProcess {
  return startDetached(launcherPath(), ["work", "--session", session.id], {
    cwd: session.root,
    log: { file: log, append: false },
  });
}

/** Keeps a background worker running for as long as one command waits for it. */
export function superviseWorker(session: Session): Supervisor {
  const log = sessionPath(session, "worker.log");
  let starting = false;
  let crashes = 0;
  const outlivesCall = !hasOwnProcessNamespace() || LONG_LIVED.includes(process.argv[2] ?? "");
  const isWorking = (): boolean => starting || lockHolder(workerLock(session)) !== undefined;

  const onEnded = (exitCode: unknown): void => {
    starting = false;
    if (exitCode !== 0) crashes++;
  };

  return {
    isWorking,
    outlivesCall,
    needsCall: () => starting && !outlivesCall,
    ensure() {
      if (isWorking()) return;
      if (crashes >= CRASH_LIMIT) {
        throw new WavegateError(
          "worker-failed",
          `The background checks keep ending early. ${readIfPresent(log) ?? ""}`.trim(),
          {
            hint: "Fix the cause, such as a full disk, then run the same command again. Nothing is lost.",
          },
        );
      }

      starting = true;
      spawnWorker(session, log).on("exit", onEnded).on("error", onEnded);
    },
  };
}

/** Ends the worker, and with it the check that it is running. */
export function stopWorker(session: Session): void {
  endLockHolder(workerLock(session));
}
