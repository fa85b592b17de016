import { forSessionType } from "../config/session-config.ts";
import { failuresOf } from "../gate/failures.ts";
import type { GateFailure, GateRun } from "../gate/types.ts";
import { chooseAgent } from "../plan/choose-agent.ts";
import { COORDINATOR, isWriter, ROLES, statementsOf, type Task } from "../plan/types.ts";
import type { AcceptanceResult } from "./events.ts";
import type { SessionState, TaskState, TaskStatus } from "./state.ts";

export function tasksIn(state: SessionState, ...statuses: TaskStatus[]): TaskState[] {
  return [...state.tasks.values()].filter(({ status }) => statuses.includes(status));
}

export function tasksOfWave(state: SessionState, wave = state.wave): TaskState[] {
  return (state.waves[wave]?.tasks ?? []).flatMap((id) => state.tasks.get(id) ?? []);
}

export const idsOf = (tasks: readonly TaskState[]): string[] => tasks.map(({ task }) => task.id);

export const activeTasks = (state: SessionState): TaskState[] =>
  tasksIn(state, "offered", "running");

export const passedWriters = (state: SessionState): TaskState[] =>
  tasksIn(state, "passed").filter(({ task }) => task.writes.length > 0);

/** The tasks whose acceptance a close runs again. Discovery's shows the state before the work, such as a bug. */
export const recheckedTasks = (state: SessionState): TaskState[] =>
  tasksIn(state, "passed").filter(({ task }) => task.role !== "discovery");

/**
 * The tasks whose acceptance no longer passes. `overtaken` is git work that later git work followed, such as the merge
 * of a branch that was then pruned: its command may fail though its result stands, so it does not stop a close.
 */
export function tasksFailingRecheck(
  state: SessionState,
  results: Record<string, AcceptanceResult[]>,
): { broken: string[]; overtaken: string[] } {
  const rechecked = recheckedTasks(state);
  const lastGitWork = Math.max(
    ...rechecked.flatMap(({ task, end }) => (task.git && end ? end.entry : [])),
  );
  const lapsed = rechecked.filter(({ task }) => results[task.id]?.some(({ passed }) => !passed));
  const isOvertaken = ({ task, end }: TaskState): boolean => task.git && end?.entry !== lastGitWork;

  return {
    broken: idsOf(lapsed.filter((entry) => !isOvertaken(entry))),
    overtaken: idsOf(lapsed.filter(isOvertaken)),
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
  const waits =
    status === "blocked" || (status === "pending" && (!startedAt || report?.status === "blocked"));
  return task.kind === "work" && waits;
}

export function isAwaitingApproval(state: SessionState): boolean {
  return state.goal !== null && (state.approved === null || state.unapproved.length > 0);
}

export function agentsPerWave({ pinned }: SessionState): number {
  return Math.max(1, forSessionType(pinned.config["agents-per-wave"], pinned.sessionType));
}

/** Worktrees lie outside the project, where Codex's sandbox lets no agent write. */
const hasWorktrees = ({ host }: SessionState): boolean => host !== "codex";

/** The configured number, less where the last wave went badly or the machine is short of room. */
export function agentsNow(state: SessionState): number {
  if (state.solo || (!hasWorktrees(state) && tasksOfWave(state).some(({ task }) => task.isolate))) {
    return 1;
  }

  const configured = agentsPerWave(state);
  const last = plannedOnly(tasksOfWave(state, state.wave - 1)).filter(({ startedAt }) => startedAt);
  const wentBadly =
    last.length > 0 && last.filter(({ failures }) => failures > 0).length * 2 >= last.length;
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
  if (state.express || state.solo || task.git) return COORDINATOR;
  return chooseAgent(task, {
    mapping: state.pinned.config["agent-mapping"],
    projectAgents: state.pinned.projectAgents,
  });
}

export function isIsolated(state: SessionState, task: Task): boolean {
  const { isolation } = state.pinned.config;
  const canBe =
    isolation !== "none" && task.writes.length > 0 && agentFor(state, task) !== COORDINATOR;
  return canBe && hasWorktrees(state) && (task.isolate ?? isolation === "worktree");
}

export function baselineFailures({ baseline }: SessionState): GateFailure[] {
  return baseline ? failuresOf(baseline) : [];
}

export function newFailures(state: SessionState, run: GateRun): GateFailure[] {
  return failuresOf(run, state.baseline ?? undefined);
}

/** What stands between a full gate and a commit. Old failures do too, unless the user accepted them. */
export function blockingFailures(state: SessionState, run: GateRun): GateFailure[] {
  return state.baselineAccepted ? newFailures(state, run) : failuresOf(run);
}

/** Whether a file had changes of the user's before the session touched it. */
export function userFileTest({ pinned, ownership }: SessionState): (path: string) => boolean {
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

  const tasks = [...state.tasks.values()].filter(({ replaced }) => !replaced);
  const isDone = ({ status, changed }: TaskState): boolean =>
    status === "passed" && !changed.some((path) => state.ownership.withheld.has(path));
  const unfinished = [
    ...tasks.flatMap((entry) => (isDone(entry) ? [] : entry.task)),
    ...droppedTasks(state),
  ];
  const open = new Set(unfinished.map(({ issue }) => issue));

  return [
    ...new Set(
      tasks.flatMap(({ task }) => (task.issue === null || open.has(task.issue) ? [] : task.issue)),
    ),
  ];
}

/** The checks that are red in `run` and that the user has let through. */
export function acceptedChecks(state: SessionState, run: GateRun | null): string[] {
  return run && state.baselineAccepted ? failuresOf(run).map(({ check }) => check) : [];
}

/** A wave's role, or its roles joined where the configured number of waves folds several into one. */
export function roleOfWave(state: SessionState, wave = state.wave): string {
  const tasks = tasksOfWave(state, wave);
  const planned = plannedOnly(tasks);
  const roles = new Set((planned.length > 0 ? planned : tasks).map(({ task }) => task.role));
  return ROLES.filter((role) => roles.has(role)).join("+");
}
