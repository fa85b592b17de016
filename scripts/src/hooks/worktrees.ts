import { existsSync, mkdirSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { appendEvents } from "../session/journal/append.ts";
import { fileNameFor, sessionPath } from "../session/journal/session-files.ts";
import type { ActiveTask } from "../session/journal/view.ts";
import { claimFile, projectPointer } from "../session/worktree-files.ts";
import { listIfPresent, readIfPresent } from "../store/files.ts";
import { findRepoRoot, statePath } from "../store/layout.ts";
import type { BoundSession } from "./context.ts";

/** True for the one process that gets there first. */
function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/** Announces that the host is about to ask for a worktree on a task's behalf. Its request does not say whose it is. */
export function expectWorktreeRequest({ session }: BoundSession, task: string): void {
  const folder = sessionPath(session, "worktree-requests");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, fileNameFor(task)), "");
}

/** Any unused worktree of the dispatch, since they are alike; undefined where no task's launch is asking. */
export function claimWorktree({ session, view }: BoundSession): string | undefined {
  const folder = sessionPath(session, "worktree-requests");
  if (!listIfPresent(folder).some((name) => succeeds(() => unlinkSync(join(folder, name))))) {
    return undefined;
  }
  const paths = view.active.flatMap(({ worktree }) => worktree ?? []);
  return paths.find((path) => succeeds(() => writeFileSync(claimFile(path), "", { flag: "wx" })));
}

/** The worktree that an isolated task's agent is in. The journal is told once, so that the right one is merged. */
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

  // An agent that changes into a neighbour's worktree does not make it its own.
  return [task.id, ""].includes(readIfPresent(entered) ?? "") ? path : task.worktree;
}
