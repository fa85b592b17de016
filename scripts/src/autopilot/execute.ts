import { existsSync, rmSync } from "node:fs";
import { loadConfig } from "../config/load-config.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { dirtyPaths } from "../git/entries.ts";
import { endTrees } from "../process/process-tree.ts";
import { placeHistory } from "../session/close/history-in-git.ts";
import { ensureStateDir, ISSUES_DIR, isRecordPath } from "../store/layout.ts";
import { tryLock } from "../store/lock.ts";
import { listSome } from "../text/phrases.ts";
import { runChain } from "./backlog/chain.ts";
import { runStories } from "./backlog/stories.ts";
import { type RunContext, type RunObserver, runMarker } from "./control/context.ts";
import { detachedLog } from "./control/remote-control.ts";
import { recordRun } from "./control/run-record.ts";
import {
  isUnfinished,
  type Job,
  listRuns,
  runPath,
  type SavedRun,
  saveRun,
} from "./control/saved-run.ts";
import {
  isResumable,
  isRunning,
  publishAgents,
  type RunStatus,
  runLock,
  runStatus,
} from "./control/status.ts";
import type { RunStop } from "./control/stop.ts";
import { type AgentActivity, startWatchdog, stopFile } from "./control/watchdog.ts";
import { driveJob, errorStop } from "./drive/drive-job.ts";
import { requireRunners } from "./input/choose-runner.ts";
import type { RunMode } from "./input/settings.ts";

const PUBLISH_MS = 1000;
/**
 * Higher than any process id. It stands in for the leader of a process tree that can only be found
 * by its environment marker.
 */
const NO_LEADER = 2 ** 30;

async function runOne(context: RunContext): Promise<RunStop | undefined> {
  for (const job of context.run.jobs) {
    const { result, reason, detail } = await driveJob(context, job);
    if (result === "terminated") return { reason, detail } as RunStop;
  }
  return undefined;
}

const RUN_BY_MODE: Record<RunMode, (context: RunContext) => Promise<RunStop | undefined>> = {
  run: runOne,
  autopilot: runChain,
  "multi-story": runStories,
};

function alreadyRunning({ id }: SavedRun): WavegateError {
  return new WavegateError("already-running", `Run ${id} is at work in this repository.`, {
    hint: "Watch it with `wavegate autopilot status`, or end it with `wavegate autopilot stop`.",
    exitCode: 2,
  });
}

/** Refuses a run that could not work, before anything is written. */
export function requireStartable(run: SavedRun): void {
  const { push, draftMr } = run.settings;
  if (draftMr !== "off" && !push) {
    throw new WavegateError("usage", "--draft-mr needs the push.", {
      hint: "Leave out one of them, or add --push.",
    });
  }

  const needsModel = ({ assignment: { workflow } }: Job): boolean =>
    workflow?.steps.some(({ kind }) => kind === "prompt") ?? true;
  if (run.jobs.length === 0 || run.jobs.some(needsModel)) requireRunners(run.settings, run.home);

  // Two chains would take the same issues. Other runs can coexist: stories are claimed, and a
  // single run's session reserves its paths.
  const conflicts = (other: SavedRun): boolean =>
    other.id === run.id || (run.mode === "autopilot" && other.mode === run.mode);
  const conflicting = listRuns(run.home).filter(conflicts).find(isRunning);
  if (conflicting) throw alreadyRunning(conflicting);
}

async function noteUncommittedChanges(run: SavedRun): Promise<void> {
  const dirty = run.mode === "run" || run.jobs.length > 0 ? [] : await dirtyPaths(run.home);
  const userChanges = dirty.filter((path) => !isRecordPath(path));
  if (userChanges.length > 0) {
    run.notes.push(
      `The work starts from HEAD, without your changes to ${listSome(userChanges, 5)}.`,
    );
  }
}

/**
 * Warns about uncommitted local issues. They were copied to the run's branch, and git refuses a
 * merge that would overwrite the uncommitted originals.
 */
async function noteCopiedIssues(run: SavedRun): Promise<void> {
  const committed = run.jobs.filter(({ branch, result }) => branch && result?.evidence?.commit);
  const files = committed.map(({ assignment }) => `${ISSUES_DIR}/${assignment.issue}.md`);
  const dirty = files.length > 0 ? await dirtyPaths(run.home, files) : [];

  if (dirty.length > 0) {
    run.notes.push(
      `Before you merge, delete your uncommitted ${listSome(dirty, 5)}: the branch holds a later state.`,
    );
  }
}

/** Starts or resumes a run, and drives it until it ends or a kill switch stops it. */
export async function execute(run: SavedRun, observer: RunObserver): Promise<RunStatus> {
  requireStartable(run);
  const config = loadConfig(run.home).values;
  ensureStateDir(run.home);
  rmSync(stopFile(run), { force: true });

  const release = await tryLock(runLock(run));
  if (!release) throw alreadyRunning(run);

  // If the previous process was killed, its agents may still be running. End them before new ones
  // start on the same tasks.
  if (run.endedAt === null && run.jobs.some((job) => job.session && isUnfinished(job))) {
    endTrees([{ pid: NO_LEADER, marker: runMarker(run) }]);
  }

  let publishedAt = 0;
  const watchdog = startWatchdog(run, config, (activities: AgentActivity[]) => {
    observer.show?.(activities);
    if (Date.now() - publishedAt < PUBLISH_MS) return;
    publishedAt = Date.now();
    publishAgents(run, activities);
  });

  try {
    Object.assign(run, { endedAt: null, stop: null, notes: [] });
    run.verdictAtStart ??= watchdog.resources()?.verdict ?? null;
    saveRun(run);

    await noteUncommittedChanges(run);
    run.stop = (await RUN_BY_MODE[run.mode]({ run, watchdog, observer }).catch(errorStop)) ?? null;
    await noteCopiedIssues(run);

    run.endedAt = new Date().toISOString();
    saveRun(run);
    if (run.mode !== "run" && config.persistence) {
      recordRun(run);
      await placeHistory(run.home, config);
    }
  } finally {
    watchdog.end();
    await release();
  }

  observer.show?.(watchdog.activities);
  const status = runStatus(run);
  // Keep the files of a detached run even without persistence: nobody has seen its result yet.
  const isNeeded = isResumable(run) || existsSync(detachedLog(run));
  if (!config.persistence && !isNeeded) rmSync(runPath(run), { recursive: true, force: true });
  return status;
}
