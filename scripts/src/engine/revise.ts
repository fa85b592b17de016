import { forSessionType } from "../config/session-config.ts";
import { makeWaves } from "../plan/make-waves.ts";
import { unapprovedChanges } from "../plan/needs-approval.ts";
import type { Plan, Task, Wave } from "../plan/types.ts";
import type { SessionEvent } from "./events.ts";
import { agentsPerWave, allTasks, isRevisable } from "./select.ts";
import type { SessionState } from "./state.ts";

const MAX_EXPRESS_TASKS = 3;

/** The tasks that a revision has to leave as they are. */
export function lockedTasks(state: SessionState): Map<string, Task> {
  const fixed = allTasks(state).filter((entry) => !isRevisable(entry));
  return new Map(fixed.map(({ task }) => [task.id, task]));
}

/** Ended waves stay, and so does what has begun of the current one. The rest is laid out afresh. */
function layOutWaves(
  state: SessionState,
  tasks: Task[],
  fixed: Map<string, Task>,
  express: boolean,
): Wave[] {
  const { config, sessionType } = state.pinned;
  const kept = state.waves
    .map(({ slot, tasks: ids }) => ({ slot, tasks: ids.filter((id) => fixed.has(id)) }))
    .filter((wave, at) => at < state.wave || wave.tasks.length > 0);
  const current = kept[state.wave];

  const limits = {
    waves: express ? 1 : forSessionType(config.waves, sessionType),
    agentsPerWave: agentsPerWave(state),
  };
  const fresh = makeWaves(tasks, limits, current?.slot);

  // New tasks join the current wave only before its review, or they would go unreviewed.
  const mayJoin = current && state.review.round === 0 && fresh[0]?.slot === current.slot;
  const joining = mayJoin ? fresh.shift() : undefined;

  // The only fixed tasks in later waves were given up before their turn. They move to this wave.
  const givenUpEarly = kept.slice(state.wave + 1).flatMap((wave) => wave.tasks);
  current?.tasks.push(...(joining?.tasks ?? []), ...givenUpEarly);

  return [...kept.slice(0, state.wave + 1), ...fresh];
}

/** Whether agents would cost more than they save, so that the coordinator does the tasks. */
function isSmall({ pinned, autopilotRun }: SessionState, tasks: Task[]): boolean {
  const { config, sessionType } = pinned;
  if (!config["express-path"].enabled) return false;
  if (sessionType === "housekeeping" && tasks.length <= MAX_EXPRESS_TASKS) return true;

  const asksForAgent = ({ agent, model, isolate }: Task): boolean =>
    Boolean(agent ?? model) || (isolate ?? config.isolation === "worktree");
  // A headless run has no coordinator: each task gets a process either way.
  return tasks.length === 1 && !autopilotRun && !tasks.some(asksForAgent);
}

/** The event that puts a plan, or a revision of it, in force. */
export function planSubmittedEvent(state: SessionState, plan: Plan): SessionEvent {
  const fixed = lockedTasks(state);

  // A task without an issue takes over that of a task that it replaces.
  const inheritedIssue = ({ replaces = [] }: Task): number | null =>
    replaces.map((id) => fixed.get(id)?.issue ?? null).find((issue) => issue !== null) ?? null;
  const tasks = plan.tasks
    .filter(({ id }) => !fixed.has(id))
    .map((task) => ({ ...task, issue: task.issue ?? inheritedIssue(task) }));

  const planned = [...fixed.values(), ...tasks].filter(({ kind }) => kind === "work");
  const express = (fixed.size === 0 || state.express) && isSmall(state, planned);

  return {
    type: "plan-submitted",
    goal: plan.goal,
    ...(plan.message && { message: plan.message }),
    tasks,
    waves: layOutWaves(state, tasks, fixed, express),
    express,
    unapproved: state.approved ? unapprovedChanges(tasks, state.approved) : [],
  };
}
