import { cpSync, existsSync, lstatSync, realpathSync, rmdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { loadConfig } from "../../config/load-config.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { defaultBranch } from "../../git/default-branch.ts";
import { dirtyPaths } from "../../git/entries.ts";
import { git, tryGit } from "../../git/git.ts";
import { linkDependencies } from "../../git/link-dependencies.ts";
import { pushBranch } from "../../git/push.ts";
import { resolveRevision } from "../../git/refs.ts";
import { internalCommit } from "../../git/trees.ts";
import { unlinkAll } from "../../git/unlink-all.ts";
import { readHistory, saveSessionRecord } from "../../learning/history.ts";
import { runShell } from "../../process/run-shell.ts";
import { commitsHistory } from "../../session/close/history-in-git.ts";
import { worktreesFolder } from "../../session/isolation/worktrees.ts";
import { listIfPresent } from "../../store/files.ts";
import { ISSUES_DIR, isRecordPath, statePath } from "../../store/layout.ts";
import { withLock } from "../../store/lock.ts";
import { pullRequestWrites } from "../../tracker/session-writes.ts";
import type { RunContext } from "../control/context.ts";
import { isUnfinished, runPath, type SavedRun } from "../control/saved-run.ts";
import { trackerAt } from "./tracker-at.ts";

const SETUP_MS = 30 * 60_000;

export interface Workspace {
  root: string;
  branch: string;
}

/** The worktree goes next to the folder of task worktrees, not in it, since `gc` clears that. */
export function workspaceFor(home: string, name: string): Workspace {
  return { root: join(`${worktreesFolder(home)}-autopilot`, name), branch: `wavegate/${name}` };
}

/**
 * Adding or removing a worktree makes git read the metadata of all the others, and it fails on any
 * that is half written. So only one such change runs at a time.
 */
const withWorktreesLock = <T>(home: string, work: () => Promise<T>): Promise<T> =>
  withLock(statePath(home, "locks", "worktrees"), work);

/** Removes the worktree, and also its branch if that has no commits of its own. */
function remove(home: string, { root, branch }: Workspace): Promise<void> {
  return withWorktreesLock(home, async () => {
    unlinkAll(root);
    await git(home, ["worktree", "remove", "--force", root]);
    if (listIfPresent(dirname(root)).length === 0) rmdirSync(dirname(root));
    if ((await git(home, ["rev-list", "--count", `HEAD..${branch}`])) === "0") {
      await git(home, ["branch", "-D", branch]);
    }
  });
}

async function runSetup(
  { run, watchdog }: RunContext,
  workspace: Workspace,
  command: string,
): Promise<void> {
  const { root, branch } = workspace;
  const logFile = runPath(run, `setup-${basename(root)}.log`);
  const { exitCode } = await runShell(command, {
    cwd: root,
    logFile,
    timeoutMs: SETUP_MS,
    signal: watchdog.stopper.signal,
  });
  if (exitCode === 0) return;

  await remove(run.home, workspace);
  throw new WavegateError(
    "setup-failed",
    `--setup did not finish for ${branch}. Its output is in ${logFile}.`,
    {
      hint: "Fix it, then resume the run.",
      exitCode: 2,
    },
  );
}

/**
 * Resets the unfinished jobs of a worktree that the user deleted. Their journals and files were
 * inside it, so they have to start again.
 */
function forgetSessionsIn(run: SavedRun, root: string): void {
  const lost = run.jobs.filter((job) => job.root === root && job.session && isUnfinished(job));
  for (const job of lost) {
    Object.assign(job, { session: null, cycles: 0, failures: [] });
    run.notes.push(`#${job.assignment.issue} starts again, because ${root} was deleted.`);
  }
}

/** Makes the branch from HEAD and its worktree, where they do not exist yet. */
export async function openWorkspace(context: RunContext, workspace: Workspace): Promise<void> {
  const { home, settings } = context.run;
  const { root, branch } = workspace;
  if (existsSync(join(root, ".git"))) return;

  const isNew = !(await resolveRevision(home, `refs/heads/${branch}`));
  const args = isNew ? ["--no-track", "-b", branch, root, "HEAD"] : [root, branch];
  await withWorktreesLock(home, async () => {
    // Git still lists a worktree whose folder was deleted, and refuses to add it again.
    if (!isNew && !existsSync(root)) await tryGit(home, ["worktree", "remove", root]);
    await git(home, ["worktree", "add", "--quiet", ...args]);
  });

  forgetSessionsIn(context.run, root);
  // Copy uncommitted local issues, since one that was just filed would be missing from HEAD.
  for (const path of await dirtyPaths(home, [ISSUES_DIR])) {
    if (existsSync(join(home, path))) cpSync(join(home, path), join(root, path), { force: isNew });
  }

  if (settings.setup) await runSetup(context, workspace, settings.setup);
  else await linkDependencies(home, realpathSync.native(root));
}

/** For `--draft-mr on-loop-start`. A pull request needs a commit, so an empty one is made. */
export async function openDraft(
  run: SavedRun,
  { root, branch }: Workspace,
  title: string,
): Promise<void> {
  if (run.settings.draftMr !== "on-loop-start") return;

  const commit = await internalCommit(root, "HEAD^{tree}", "HEAD", "Start the autopilot");
  await git(root, ["update-ref", "HEAD", commit]);

  const push = await pushBranch(root, { branch });
  const base = await defaultBranch(root, push.remote ?? undefined);
  if (push.status !== "pushed" || !base) {
    const reason = base ? push.message : "No default branch is known.";
    run.notes.push(`No draft was opened for ${branch}. ${reason}`);
    return;
  }

  const request = {
    sessionId: run.id,
    branch,
    base,
    title,
    body: "The autopilot is at work.",
    closes: [],
    draft: true,
  };
  const tracker = await trackerAt(root);
  const outcomes = await tracker.submit(pullRequestWrites(request));
  run.notes.push(...outcomes.map(({ message }) => message));
}

/**
 * Removes a worktree, unless it holds uncommitted work. Its sessions' journals and briefs are first
 * copied to the run's logs.
 */
export async function closeWorkspace(run: SavedRun, workspace: Workspace): Promise<void> {
  const { root } = workspace;
  if (!existsSync(root)) return;

  const [dirty, tracker] = await Promise.all([dirtyPaths(root), trackerAt(root)]);

  // Git treats a symlinked dependency folder as a file, so an ignore pattern such as `vendor/`
  // misses it and it shows as untracked.
  const isLinked = (path: string): boolean =>
    Boolean(lstatSync(join(root, path), { throwIfNoEntry: false })?.isSymbolicLink()) &&
    existsSync(join(run.home, path));

  if (
    dirty.some((path) => !isRecordPath(path) && !isLinked(path)) ||
    tracker.waiting().length > 0
  ) {
    run.notes.push(
      `${root} is kept: it holds uncommitted files, or writes that have not reached the tracker.`,
    );
    return;
  }

  // History that is in no commit would go with the worktree.
  if (!(await commitsHistory(root, loadConfig(root).values))) {
    for (const record of readHistory(root).sessions) saveSessionRecord(run.home, record);
  }

  const sessions = statePath(root, "sessions");
  // Skip lock files: the worker that made the commit may be deleting its lock right now.
  const filter = (path: string): boolean => !path.endsWith(".lock");
  if (existsSync(sessions)) cpSync(sessions, runPath(run, "sessions"), { recursive: true, filter });
  await remove(run.home, workspace);
}
