import { existsSync, mkdirSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { appendEvents } from "../session/journal/append.ts";
import { fileNameFor, sessionPath } from "../session/journal/session-files.ts";
import type { ActiveTask } from "../session/journal/view.ts";
import { claimFile, projectPointer } from "../session/worktree-files.ts";
import { listIfPresent, readIfPresent } from "../store/files.ts";
import { findRepoRoot, statePath } from "../store/layout.ts";
import type { BoundSession } from "./context.ts";

/** For an atomic file operation that several processes race for: true in the one that wins. */
function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/**
 * Records that the host is about to ask for a worktree for a task. The host's request does not say
 * what it is for.
 */
export function expectWorktreeRequest({ session }: BoundSession, task: string): void {
  const folder = sessionPath(session, "worktree-requests");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, fileNameFor(task)), "");
}

/**
 * Claims any unused worktree of the dispatch, since they are all alike. Undefined if no task has
 * announced a request.
 */
export function claimWorktree({ session, view }: BoundSession): string | undefined {
  const folder = sessionPath(session, "worktree-requests");
  const tookRequest = listIfPresent(folder).some((name) =>
    succeeds(() => unlinkSync(join(folder, name))),
  );
  if (!tookRequest) return undefined;

  const paths = view.active
    .map(({ worktree }) => worktree)
    .filter((path) => typeof path === "string");
  return paths.find((path) => succeeds(() => writeFileSync(claimFile(path), "", { flag: "wx" })));
}

/**
 * The worktree that an isolated task's agent is in. The journal is told once, so that the right one
 * is merged.
 */
export function worktreeOf(
  { session }: BoundSession,
  task: ActiveTask,
  cwd: string,
): string | undefined {
  if (!task.worktree) return undefined;

  const path = findRepoRoot(cwd);
  if (!path || readIfPresent(projectPointer(path)) !== session.root) return task.worktree;

  const entered = statePath(path, "entered.txt");
  if (!existsSync(entered) && succeeds(() => writeFileSync(entered, task.id, { flag: "wx" }))) {
    appendEvents(session, [{ type: "worktree-entered", task: task.id, path }]);
    return path;
  }

  // An agent that runs `cd` into another task's worktree does not make it its own. An empty file is
  // one that is still being written.
  return [task.id, ""].includes(readIfPresent(entered) ?? "") ? path : task.worktree;
}
