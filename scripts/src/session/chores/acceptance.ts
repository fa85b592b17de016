import type { AcceptanceResult, SessionEvent } from "../../engine/events.ts";
import { ignoredAtStartMatcher } from "../../engine/ownership.ts";
import { isWriterActive, recheckedTasks } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { changedPaths } from "../../git/diff.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import type { Task } from "../../plan/types.ts";
import { runShell } from "../../process/run-shell.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { maskLog } from "../../secrets/mask-log.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { type Session, sessionPath } from "../journal/session-files.ts";
import { withCodeBefore } from "./red-first.ts";

const DEFAULT_TIMEOUT_SECONDS = 600;
const OUTPUT_KEPT = 3000;

async function runAcceptanceCommand(
  cwd: string,
  run: string,
  seconds: number,
  log: string,
): Promise<AcceptanceResult> {
  const { exitCode, timedOut, durationMs, tail } = await runShell(run, {
    cwd,
    logFile: log,
    timeoutMs: seconds * 1000,
  });
  await maskLog(log);

  const passed = exitCode === 0 && !timedOut;
  const ending = timedOut ? `No end after ${seconds} s` : `Exit ${exitCode ?? "by signal"}`;
  const output = passed
    ? ending
    : `${ending}\n${(await maskSecrets(tail)).slice(-OUTPUT_KEPT).trim()}`.trim();

  return { run, passed, output, log, durationMs };
}

/** Runs a task's commands in order. `cache` keeps a command that tasks share from running twice. */
async function runAcceptance(
  session: Session,
  state: SessionState,
  task: Task,
  cache = new Map<string, AcceptanceResult>(),
): Promise<AcceptanceResult[]> {
  const results: AcceptanceResult[] = [];
  for (const [at, { run, timeout = DEFAULT_TIMEOUT_SECONDS }] of task.accept.entries()) {
    if (run === undefined) continue;

    const log = sessionPath(session, "logs", `${task.id}-${state.entries}-${at + 1}.log`);
    const result = cache.get(run) ?? (await runAcceptanceCommand(session.root, run, timeout, log));
    cache.set(run, result);
    results.push(result);
  }
  return results;
}

/** The files in a task's paths that differ between its start and `tree`. */
export async function filesChangedByTask(
  root: string,
  state: SessionState,
  entry: TaskState,
  tree: string,
): Promise<string[]> {
  const isHeld = scopeMatcher(compileScope(entry.task.writes, state.pinned.ignoreCase));
  const wasIgnored = ignoredAtStartMatcher(state);
  const changed = await changedPaths(root, entry.start?.tree ?? tree, tree);
  return changed.filter((path) => isHeld(path) && !wasIgnored(path));
}

const NOT_RED_FIRST =
  "It is marked red-first, but it also passes on the code as it was before the task. Write a test that fails without the change.";

/**
 * Fails each `red-first` command that passes without the task's code too, since it then proves
 * nothing.
 */
async function requireRedFirst(
  session: Session,
  { task, start }: TaskState,
  results: AcceptanceResult[],
  now: string,
  changed: string[],
): Promise<AcceptanceResult[]> {
  const marked = task.accept.filter((criterion) => criterion["red-first"]);
  if (!start || marked.length === 0 || results.some(({ passed }) => !passed)) return results;

  return withCodeBefore(session.root, { before: start.tree, now }, changed, async (folder) => {
    const judged: AcceptanceResult[] = [];
    for (const result of results) {
      const criterion = marked.find(({ run }) => run === result.run);
      if (!criterion) {
        judged.push(result);
        continue;
      }

      const { timeout = DEFAULT_TIMEOUT_SECONDS } = criterion;
      const log = result.log.replace(/\.log$/, "-before.log");
      const before = await runAcceptanceCommand(folder, result.run, timeout, log);
      judged.push(before.passed ? { ...before, passed: false, output: NOT_RED_FIRST } : result);
    }

    return judged;
  });
}

/** Runs the acceptance of a task that its agent has reported done. */
export async function verifyTask(
  session: Session,
  state: SessionState,
  id: string,
): Promise<SessionEvent[]> {
  const entry = state.tasks.get(id);
  if (!entry) return [];

  const firstResults = await runAcceptance(session, state, entry.task);
  const tree = await snapshotTree(session.root);
  const changed = await filesChangedByTask(session.root, state, entry, tree);
  const results = await requireRedFirst(session, entry, firstResults, tree, changed);
  return [{ type: "verified", task: id, results, noisy: isWriterActive(state), tree, changed }];
}

/** Runs the passed tasks' acceptance again, since later work may have broken it. */
export async function recheckTasks(session: Session, state: SessionState): Promise<SessionEvent[]> {
  const tree = await snapshotTree(session.root);
  const cache = new Map<string, AcceptanceResult>();
  const results: Record<string, AcceptanceResult[]> = {};
  for (const { task } of recheckedTasks(state)) {
    results[task.id] = await runAcceptance(session, state, task, cache);
  }
  return [{ type: "rechecked", tree, results }];
}
