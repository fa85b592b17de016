import { setTimeout as sleep } from "node:timers/promises";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { launcherPath } from "../../process/plugin.ts";
import { startDetached } from "../../process/start-detached.ts";
import { readIfPresent, writeAtomic } from "../../store/files.ts";
import { listRuns, loadRun, requireRun, runPath, type SavedRun, saveRun } from "./saved-run.ts";
import { isResumable, isRunning, type RunStatus, runStatus } from "./status.ts";
import { stopFile } from "./watchdog.ts";

const POLL_MS = 100;
const STOP_WAIT_MS = 60_000;

export const detachedLog = (run: SavedRun): string => runPath(run, "progress.log");

/** The status once the run has ended, or once `waitMs` have passed. */
export async function awaitRun(run: SavedRun, waitMs: number): Promise<RunStatus> {
  const deadline = Date.now() + waitMs;
  while (isRunning(run) && Date.now() < deadline) await sleep(POLL_MS);
  return runStatus(loadRun(run) ?? run);
}

/** The run with this id. Without an id, the latest that is running, or else the latest of all. */
export function findRun(home: string, id: string | undefined): SavedRun | undefined {
  if (id !== undefined) return requireRun(home, id);
  const runs = listRuns(home);
  return runs.findLast(isRunning) ?? runs.at(-1);
}

export function findResumable(
  home: string,
  id: string | undefined,
  isWanted: (run: SavedRun) => boolean,
): SavedRun {
  const run =
    id === undefined ? listRuns(home).filter(isWanted).findLast(isResumable) : requireRun(home, id);
  if (run && isResumable(run)) return run;

  throw new WavegateError(
    "nothing-to-resume",
    run ? `Run ${run.id} has nothing left to do.` : "No run is unfinished.",
    { hint: "Start a new one, or see the last with: wavegate autopilot status" },
  );
}

/**
 * Stops one run, or all that are running. The request is a file, since Windows has no signal that a
 * process can handle.
 */
export function stopRuns(home: string, id: string | undefined): Promise<RunStatus[]> {
  const runs = (id === undefined ? listRuns(home) : [requireRun(home, id)]).filter(isRunning);
  for (const run of runs) writeAtomic(stopFile(run), "");
  return Promise.all(runs.map((run) => awaitRun(run, STOP_WAIT_MS)));
}

/** Hands a run to a background process, and returns once that process has started on it. */
export async function detach(run: SavedRun): Promise<RunStatus> {
  saveRun({ ...run, endedAt: null, stop: null });
  const logFile = detachedLog(run);
  const child = startDetached(launcherPath(), ["autopilot", "resume", run.id], {
    cwd: run.home,
    log: { file: logFile, append: true },
  });
  const isStarting = (): boolean =>
    child.pid !== undefined && child.exitCode === null && child.signalCode === null;
  while (isStarting() && !isRunning(run)) await sleep(POLL_MS);

  const status = await awaitRun(run, 0);
  if (status.status !== "interrupted") return status;

  const logTail = readIfPresent(logFile)?.slice(-2000) ?? "";
  throw new WavegateError("not-started", `The run did not start. ${logTail}`.trim(), {
    hint: "Fix the cause, then run the same command again.",
  });
}
