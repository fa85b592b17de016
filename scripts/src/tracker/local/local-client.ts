import { accessSync, constants, existsSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { messageOf } from "../../errors/causes.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { gitIfAny } from "../../git/git.ts";
import { ensureStateDir } from "../../store/layout.ts";
import { withLock } from "../../store/lock.ts";
import { applyWrite } from "../apply-write.ts";
import { type TrackerSnapshot, toBacklog } from "../backlog.ts";
import type { TrackerClient } from "../client.ts";
import { objectionTo, readAllIssues, readIssueWithComments } from "../read-issues.ts";
import { TrackerError } from "../tracker-error.ts";
import type { Tracker } from "../types.ts";
import { type TrackerWrite, unsentOutcome, type WriteOutcome } from "../write.ts";
import { localTracker } from "./local-tracker.ts";
import { highestInRepository } from "./numbering.ts";

async function snapshotOfFiles(root: string): Promise<TrackerSnapshot> {
  const problems: string[] = [];
  const issues = await readAllIssues(
    localTracker(root, (problem) => problems.push(problem)),
    { state: "open" },
  ).catch((cause) => {
    problems.push(messageOf(cause));
    return [];
  });

  const error = problems.slice(0, 5).join("\n");
  return {
    issues: error && issues.length === 0 ? null : issues,
    milestones: [],
    pullRequests: [],
    ci: null,
    error,
  };
}

/**
 * Applies writes directly. The issue files are the only record, with no outbox, so restoring the
 * files undoes a write completely.
 */
async function applyAll(root: string, writes: TrackerWrite[]): Promise<WriteOutcome[]> {
  const tracker = localTracker(
    root,
    () => {},
    () => highestInRepository(root),
  );
  const outcomes: WriteOutcome[] = [];
  const createdBy = (key: string): number | undefined =>
    outcomes.find((made) => made.key === key)?.number ?? undefined;

  for (const write of writes) {
    try {
      const applied = await applyWrite(write, {
        tracker,
        createdBy,
        template: () => undefined,
        beforeSend: () => {},
      });
      outcomes.push({ key: write.key, status: "done", ...applied });
    } catch (cause) {
      if (!(cause instanceof WavegateError)) throw cause;
      outcomes.push(unsentOutcome(write, "refused", cause.message));
    }
  }

  return outcomes;
}

/** All worktrees share one series of issue numbers, so the lock is in their common git folder. */
async function lockFolder(root: string): Promise<string> {
  const commonDir =
    existsSync(join(root, ".git")) && (await gitIfAny(root, ["rev-parse", "--git-common-dir"]));
  if (!commonDir) return ensureStateDir(root, "locks", "issues");

  try {
    const folder = resolve(root, commonDir, "wavegate-issues");
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    // A sandbox may allow writes in this worktree only.
    return ensureStateDir(root, "locks", "issues");
  }
}

export function openLocalClient(root: string, notes: string[] = []): TrackerClient {
  const note = (problem: string): void => {
    if (!notes.includes(problem)) notes.push(problem);
  };
  const tracker = (): Tracker => localTracker(root, note);

  return {
    kind: "local",
    inRepo: true,
    notes,
    backlog: async (options) => toBacklog("local", await snapshotOfFiles(root), options),
    list: (query) => readAllIssues(tracker(), query),
    show: (number) => readIssueWithComments(tracker(), number),
    get: (number) =>
      readIssueWithComments(tracker(), number).catch((cause) => {
        if (!(cause instanceof TrackerError)) notes.push(messageOf(cause));
        return undefined;
      }),
    whyNotWorkable: (number) => objectionTo(tracker().get(number)),
    submit: async (writes) => withLock(await lockFolder(root), () => applyAll(root, writes)),
    sync: async () => [],
    waiting: () => [],
    service: async () => undefined,
    labelNames: async () => null,
  };
}
