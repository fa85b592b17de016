import type { AcceptanceResult, SessionEvent } from "../../engine/events.ts";
import { ignoredAtStartMatcher } from "../../engine/ownership.ts";
import { isWriterActive, recheckedTasks } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { messageOf } from "../../errors/causes.ts";
import { changedPaths } from "../../git/diff.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { type Task, timeoutOf } from "../../plan/types.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { type CommandRun, type PlannedCommand, runJudged } from "../copy/run-judged.ts";
import { type Session, sessionPath } from "../journal/session-files.ts";
import { type TaskWork, tryOnCodeBefore } from "./code-before.ts";
import { runScreenAcceptance } from "./screen-acceptance.ts";

const OUTPUT_KEPT = 3000;
const RAN_NO_TESTS = "Exit 0, but it ran no test: none matches, or all are skipped";

function resultOf(run: string, seconds: number, ran: CommandRun): AcceptanceResult {
  const { passed, exitCode, timedOut, ranNoTests, tail, log, durationMs } = ran;
  const exit = ranNoTests ? RAN_NO_TESTS : `Exit ${exitCode ?? "by signal"}`;
  const ending = timedOut ? `No end after ${seconds} s` : exit;
  const output = passed ? ending : `${ending}\n${tail.slice(-OUTPUT_KEPT).trim()}`.trim();
  return { run, passed, output, log, durationMs };
}

/** A command that fails runs once more if `tree` is given, and is flaky if it then passes on that. */
async function runAcceptanceCommand(
  root: string,
  planned: PlannedCommand,
  log: string,
  tree: string | undefined,
): Promise<AcceptanceResult> {
  const { command, timeoutSeconds } = planned;
  const first = await runJudged(root, planned, log);
  const failed = resultOf(command, timeoutSeconds, first);
  if (first.passed || !tree || first.exitCode === null || first.ranNoTests) return failed;

  const second = await runJudged(root, planned, log.replace(/\.log$/, "-again.log"));
  const isFlaky = second.passed && tree === (await snapshotTree(root));
  return isFlaky ? { ...resultOf(command, timeoutSeconds, second), flaky: true } : failed;
}

/** Runs a task's commands in order. `cache` keeps a command that tasks share from running twice. */
async function runAcceptance(
  session: Session,
  state: SessionState,
  task: Task,
  tree: string,
  cache = new Map<string, AcceptanceResult>(),
): Promise<AcceptanceResult[]> {
  const results: AcceptanceResult[] = [];
  // Beside a writer, a failure is judged again anyway once the task is alone.
  const steady = isWriterActive(state) ? undefined : tree;

  for (const [at, { run, screen }] of task.accept.entries()) {
    const log = sessionPath(session, "logs", `${task.id}-${state.entries}-${at + 1}.log`);
    if (screen !== undefined) {
      results.push(await runScreenAcceptance(session.root, state, screen, log));
    }
    if (run === undefined) continue;

    const planned = { command: run, timeoutSeconds: timeoutOf(task, run) };
    const result =
      cache.get(run) ?? (await runAcceptanceCommand(session.root, planned, log, steady));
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

/** A page that loads proves nothing of its task, so it is not tried on the code from before. */
async function tryCommands(
  session: Session,
  state: SessionState,
  work: TaskWork,
  results: readonly AcceptanceResult[],
): Promise<AcceptanceResult[]> {
  const commands = results.filter(({ screens }) => !screens);
  const tried = commands.length > 0 ? await tryOnCodeBefore(session, state, work, commands) : [];
  const untried = "A page is judged by its pictures.";
  return results.map(
    (result) => tried[commands.indexOf(result)] ?? { ...result, evidence: "held", untried },
  );
}

const NOT_RED_FIRST =
  "It is marked red-first, but it also passes on the code as it was before the task. Write a test that fails without the change.";

/**
 * Fails each `red-first` command that passes without the task's code too. Other tasks are tried on
 * that code later, by `tryTask`, so that nobody waits for it.
 */
async function requireRedFirst(
  session: Session,
  state: SessionState,
  work: TaskWork,
  results: AcceptanceResult[],
): Promise<AcceptanceResult[]> {
  const { accept, writes } = work.task;
  if (writes.length === 0 || results.some(({ passed }) => !passed)) return results;

  const marked = accept.filter((criterion) => criterion["red-first"]).map(({ run }) => run);
  if (marked.length === 0) return results.map((result) => ({ ...result, evidence: "due" }));

  return (await tryCommands(session, state, work, results)).map((result) =>
    marked.includes(result.run) && result.evidence === "held" && !result.untried
      ? { ...result, passed: false, output: NOT_RED_FIRST }
      : result,
  );
}

/** Runs the acceptance of a task that its agent has reported done, or tries one that has passed. */
export async function verifyTask(
  session: Session,
  state: SessionState,
  id: string,
): Promise<SessionEvent[]> {
  const entry = state.tasks.get(id);
  if (!entry) return [];
  if (entry.status === "passed" && entry.end) return tryTask(session, state, entry, entry.end.tree);

  const { task, start } = entry;
  const firstResults = await runAcceptance(session, state, task, await snapshotTree(session.root));
  const tree = await snapshotTree(session.root);
  const changed = await filesChangedByTask(session.root, state, entry, tree);
  const work = { task, start: start?.tree ?? tree, end: tree, changed };
  const results = await requireRedFirst(session, state, work, firstResults);
  return [{ type: "verified", task: id, results, noisy: isWriterActive(state), tree, changed }];
}

/** Finds out which of a passed task's commands prove it. That cannot fail the task. */
async function tryTask(
  session: Session,
  state: SessionState,
  entry: TaskState,
  end: string,
): Promise<SessionEvent[]> {
  const { task, start, changed } = entry;
  const work = { task, start: start?.tree ?? end, end, changed };
  const results = await tryCommands(session, state, work, entry.results).catch((cause: unknown) =>
    entry.results.map(
      (result): AcceptanceResult => ({
        ...result,
        evidence: "held",
        untried: `No scratch copy could be made: ${messageOf(cause)}`,
      }),
    ),
  );
  return [{ type: "tried", task: task.id, results }];
}

/** Runs the passed tasks' acceptance again, since later work may have broken it. */
export async function recheckTasks(session: Session, state: SessionState): Promise<SessionEvent[]> {
  const tree = await snapshotTree(session.root);
  const cache = new Map<string, AcceptanceResult>();
  const results: Record<string, AcceptanceResult[]> = {};
  for (const { task } of recheckedTasks(state)) {
    results[task.id] = await runAcceptance(session, state, task, tree, cache);
  }
  return [{ type: "rechecked", tree, results }];
}
