import { forSessionType } from "../config/session-config.ts";
import { failuresOf } from "../gate/failures.ts";
import type { GateFailure, GateRun } from "../gate/types.ts";
import { chooseAgent } from "../plan/choose-agent.ts";
import { unapprovedChanges } from "../plan/needs-approval.ts";
import { COORDINATOR, isWriter, ROLES, statementsOf, type Task } from "../plan/types.ts";
import type { AcceptanceResult } from "./events.ts";
import type { SessionState, TaskState, TaskStatus } from "./state.ts";

export const allTasks = (state: SessionState): TaskState[] => [...state.tasks.values()];

export function tasksWithIds(state: SessionState, ids: readonly string[]): TaskState[] {
  return ids.map((id) => state.tasks.get(id)).filter((entry) => entry !== undefined);
}

export function tasksIn(state: SessionState, ...statuses: TaskStatus[]): TaskState[] {
  return allTasks(state).filter(({ status }) => statuses.includes(status));
}

export function tasksOfWave(state: SessionState, wave = state.wave): TaskState[] {
  return tasksWithIds(state, state.waves[wave]?.tasks ?? []);
}

export const idsOf = (tasks: readonly TaskState[]): string[] => tasks.map(({ task }) => task.id);

/** The issues that the tasks work on, each once. */
export function issuesOfTasks(tasks: readonly TaskState[]): number[] {
  return [...new Set(tasks.map(({ task }) => task.issue).filter((issue) => issue !== null))];
}

/** Whether an agent may be working on the task. */
export const isTaskActive = ({ status }: TaskState): boolean =>
  status === "offered" || status === "running";

export const activeTasks = (state: SessionState): TaskState[] =>
  allTasks(state).filter(isTaskActive);

export const passedWriters = (state: SessionState): TaskState[] =>
  tasksIn(state, "passed").filter(({ task }) => task.writes.length > 0);

/**
 * The tasks whose acceptance a close runs again. A discovery task is left out, because its
 * acceptance shows the state before the work, such as a bug that is now fixed. So is an interim one.
 */
export const recheckedTasks = (state: SessionState): TaskState[] =>
  tasksIn(state, "passed").filter(({ task }) => task.role !== "discovery" && !task.interim);

/**
 * The tasks whose acceptance no longer passes. `broken` ones stop a close. `overtaken` ones do not:
 * they are git tasks that a later git task followed, such as the merge of a branch that was then
 * pruned, so their command may fail although their result stands.
 */
export function tasksFailingRecheck(
  state: SessionState,
  results: Record<string, AcceptanceResult[]>,
): { broken: string[]; overtaken: string[] } {
  const rechecked = recheckedTasks(state);
  const gitWorkEnds = rechecked.filter(({ task }) => task.git).map(({ end }) => end?.entry ?? 0);
  const lastGitWork = Math.max(...gitWorkEnds);
  const isOvertaken = ({ task, end }: TaskState): boolean => task.git && end?.entry !== lastGitWork;
  const failing = rechecked.filter(({ task }) => results[task.id]?.some(({ passed }) => !passed));

  return {
    broken: idsOf(failing.filter((entry) => !isOvertaken(entry))),
    overtaken: idsOf(failing.filter(isOvertaken)),
  };
}

/** Tasks from the plan, as opposed to those that the engine added or a revision replaced. */
export const plannedOnly = (tasks: readonly TaskState[]): TaskState[] =>
  tasks.filter(({ task, replaced }) => task.kind === "work" && !replaced);

/** Whether an agent may be writing in the shared tree. */
export const isWriterActive = (state: SessionState): boolean =>
  activeTasks(state).some(({ task, worktree }) => isWriter(task) && !worktree);

export const isSettled = ({ status }: TaskState): boolean =>
  status === "passed" || status === "carried";

/** A task that a revision may still change: one not yet started, or one that stopped to ask. */
export function isRevisable({ task, status, report, startedAt }: TaskState): boolean {
  const isWaiting =
    status === "blocked" || (status === "pending" && (!startedAt || report?.status === "blocked"));
  return task.kind === "work" && isWaiting;
}

export function isAwaitingApproval(state: SessionState): boolean {
  return state.goal !== null && (state.approved === null || state.unapproved.length > 0);
}

/** Whether a revision made the task ask for more than the user has approved. */
export function isUnapproved({ approved, unapproved }: SessionState, task: Task): boolean {
  if (!approved || unapproved.length === 0 || task.kind !== "work") return false;
  return unapprovedChanges([task], approved).length > 0;
}

export function agentsPerWave({ pinned }: SessionState): number {
  return Math.max(1, forSessionType(pinned.config["agents-per-wave"], pinned.sessionType));
}

/** Worktrees lie outside the project, where Codex's sandbox lets no agent write. */
const hasWorktrees = ({ host }: SessionState): boolean => host !== "codex";

/**
 * How many agents may run at once: the configured number, halved if half of the last wave's tasks
 * had a failure, and no more than the machine has room for.
 */
export function agentsNow(state: SessionState): number {
  const lacksWorktrees =
    !hasWorktrees(state) && tasksOfWave(state).some(({ task }) => task.isolate);
  if (state.solo || lacksWorktrees) return 1;

  const lastWave = plannedOnly(tasksOfWave(state, state.wave - 1));
  const started = lastWave.filter(({ startedAt }) => startedAt);
  const failed = started.filter(({ failures }) => failures > 0);
  const wentBadly = started.length > 0 && failed.length * 2 >= started.length;

  const configured = agentsPerWave(state);
  return Math.min(wentBadly ? Math.ceil(configured / 2) : configured, state.room ?? configured);
}

/** The current wave's finished work that a reviewer can judge. */
export function reviewedTasks(state: SessionState): TaskState[] {
  return tasksOfWave(state).filter(
    ({ task, status, changed }) =>
      status === "passed" &&
      isWriter(task) &&
      (changed.length > 0 || statementsOf(task).length > 0),
  );
}

export function agentFor(state: SessionState, task: Task): string {
  const isOwnWork = state.express && task.kind !== "review";
  if (isOwnWork || state.solo || task.git) return COORDINATOR;
  return chooseAgent(task, {
    mapping: state.pinned.config["agent-mapping"],
    projectAgents: state.pinned.projectAgents,
  });
}

/** The model for the task's agent: the plan's, or else the one that Session Config sets. */
export function modelFor({ pinned }: SessionState, task: Task): string | undefined {
  return task.model ?? pinned.config.models?.[task.kind === "work" ? task.role : task.kind];
}

/** Whether the task gets a worktree of its own. */
export function isIsolated(state: SessionState, task: Task): boolean {
  const { isolation } = state.pinned.config;
  const canBeIsolated =
    isolation !== "none" && task.writes.length > 0 && agentFor(state, task) !== COORDINATOR;
  return canBeIsolated && hasWorktrees(state) && (task.isolate ?? isolation === "worktree");
}

export function baselineFailures({ baseline }: SessionState): GateFailure[] {
  return baseline ? failuresOf(baseline) : [];
}

/** The failures of a gate run that the baseline did not have. */
export function newFailures(state: SessionState, run: GateRun): GateFailure[] {
  return failuresOf(run, state.baseline ?? undefined);
}

/** The failures that prevent a commit, including the baseline's unless the user accepted them. */
export function blockingFailures(state: SessionState, run: GateRun): GateFailure[] {
  return state.baselineAccepted ? newFailures(state, run) : failuresOf(run);
}

/** Whether a file had changes of the user's before the session touched it. */
export function userFileMatcher({ pinned, ownership }: SessionState): (path: string) => boolean {
  const atStart = new Set(pinned.userFiles);
  return (path) => atStart.has(path) || ownership.userVersions.has(path);
}

/** Tasks that the user approved and that a revision has since left out. */
export function droppedTasks({ approved, tasks }: SessionState): Task[] {
  return [...(approved?.values() ?? [])].filter(({ id }) => !tasks.has(id));
}

/** The issues whose tasks all passed, with all of their work fit to commit. */
export function finishedIssues(state: SessionState): number[] {
  if (state.workWithheld) return [];

  const tasks = allTasks(state).filter(({ replaced }) => !replaced);
  const isDone = ({ status, changed }: TaskState): boolean =>
    status === "passed" && !changed.some((path) => state.ownership.withheld.has(path));
  const unfinished = new Set([
    ...issuesOfTasks(tasks.filter((entry) => !isDone(entry))),
    ...droppedTasks(state).map(({ issue }) => issue),
  ]);

  return issuesOfTasks(tasks).filter((issue) => !unfinished.has(issue));
}

/** The checks that are red in `run` and that the user has let through. */
export function acceptedChecks(state: SessionState, run: GateRun | null): string[] {
  return run && state.baselineAccepted ? failuresOf(run).map(({ check }) => check) : [];
}

/** A wave's role. Where it holds tasks of several roles, they are joined with "+". */
export function roleOfWave(state: SessionState, wave = state.wave): string {
  const tasks = tasksOfWave(state, wave);
  const planned = plannedOnly(tasks);
  const roles = new Set((planned.length > 0 ? planned : tasks).map(({ task }) => task.role));
  return ROLES.filter((role) => roles.has(role)).join("+");
}
