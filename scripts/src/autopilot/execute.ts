import { existsSync, rmSync } from "node:fs";
import { loadConfig } from "../config/load-config.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { dirtyPaths } from "../git/entries.ts";
import { endTrees } from "../process/process-tree.ts";
import { ensureStateDir, ISSUES_DIR, isRecordPath } from "../store/layout.ts";
import { tryLock } from "../store/lock.ts";
import { listSome } from "../text/phrases.ts";
import { runChain } from "./backlog/chain.ts";
import { runStories } from "./backlog/stories.ts";
import { type RunContext, type RunObserver, runMarker } from "./control/context.ts";
import { detachedLog } from "./control/remote-control.ts";
import { recordRun } from "./control/run-record.ts";
import { isUnfinished, listRuns, runPath, type SavedRun, saveRun } from "./control/saved-run.ts";
import {
  isResumable,
  isRunning,
  publishAgents,
  type RunStatus,
  runLock,
  runStatus,
} from "./control/status.ts";
import type { RunStop } from "./control/stop.ts";
import { type AgentActivity, startWatch, stopFile } from "./control/watch.ts";
import { driveJob, errorStop } from "./drive/drive-job.ts";
import type { RunMode } from "./input/settings.ts";
import { requireRunners } from "./runners/choose-runner.ts";

const PUBLISH_MS = 1000;
/** Higher than any process id, for a tree that is known by its marker alone. */
const NO_LEADER = 2 ** 30;

async function runOne(context: RunContext): Promise<RunStop | undefined> {
  for (const job of context.run.jobs) {
    const { result, reason, detail } = await driveJob(context, job);
    if (result === "terminated") return { reason, detail } as RunStop;
  }
  return undefined;
}

const WORK: Record<RunMode, (context: RunContext) => Promise<RunStop | undefined>> = {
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

  requireRunners(run.settings, run.home);
  // Stories are claimed, and single runs hold their paths. Two chains would take the same issues.
  const isRival = (other: SavedRun): boolean =>
    other.id === run.id || (run.mode === "autopilot" && other.mode === run.mode);
  const rival = listRuns(run.home).filter(isRival).find(isRunning);
  if (rival) throw alreadyRunning(rival);
}

async function noteLeftOut(run: SavedRun): Promise<void> {
  const dirty = run.mode === "run" || run.jobs.length > 0 ? [] : await dirtyPaths(run.home);
  const own = dirty.filter((path) => !isRecordPath(path));
  if (own.length > 0) {
    run.notes.push(`The work starts from HEAD, without your changes to ${listSome(own, 5)}.`);
  }
}

/** A local issue that was not committed went to the run's branch as a copy, and git will not merge that over it. */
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

/** Starts or resumes a run, and sees it to its end under the kill switches. */
export async function execute(run: SavedRun, audience: RunObserver): Promise<RunStatus> {
  requireStartable(run);
  const config = loadConfig(run.home).values;
  ensureStateDir(run.home);
  rmSync(stopFile(run), { force: true });

  const release = await tryLock(runLock(run));
  if (!release) throw alreadyRunning(run);

  // Agents outlive a driver that was killed outright, and must not work beside their successors.
  if (run.endedAt === null && run.jobs.some((job) => job.session && isUnfinished(job))) {
    endTrees([{ pid: NO_LEADER, marker: runMarker(run) }]);
  }

  let publishedAt = 0;
  const watch = startWatch(run, config, (activities: AgentActivity[]) => {
    audience.show?.(activities);
    if (Date.now() - publishedAt < PUBLISH_MS) return;
    publishedAt = Date.now();
    publishAgents(run, activities);
  });

  try {
    Object.assign(run, { endedAt: null, stop: null, notes: [] });
    run.verdictAtStart ??= watch.resources()?.verdict ?? null;
    saveRun(run);
    await noteLeftOut(run);
    run.stop = (await WORK[run.mode]({ run, watch, audience }).catch(errorStop)) ?? null;
    await noteCopiedIssues(run);
    run.endedAt = new Date().toISOString();
    saveRun(run);
    if (run.mode !== "run" && config.persistence) recordRun(run);
  } finally {
    watch.end();
    await release();
  }

  audience.show?.(watch.activities);
  const status = runStatus(run);
  // Nobody has seen the result of a detached run yet.
  const isNeeded = isResumable(run) || existsSync(detachedLog(run));
  if (!config.persistence && !isNeeded) rmSync(runPath(run), { recursive: true, force: true });
  return status;
}
