import { unreachable } from "../errors/causes.ts";
import { COORDINATOR, isWriter, type Task } from "../plan/types.ts";
import { withCompanions } from "../scope/companions.ts";
import { describeFailedAcceptance } from "./describe-failures.ts";
import type { Parked, SessionEvent, TaskEvent } from "./events.ts";
import { freshCheckpoint, freshReview, newTaskState } from "./initial-state.ts";
import { activeTasks, agentFor, allTasks, isTaskActive, tasksIn, tasksWithIds } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

const TASK_EVENTS: Record<TaskEvent["type"], true> = {
  "task-added": true,
  dispatched: true,
  "agent-launched": true,
  "launch-failed": true,
  "agent-ended": true,
  "agents-gone": true,
  "agent-held": true,
  "agent-released": true,
  "task-continued": true,
  "write-refused": true,
  "paths-taken": true,
  "agent-untied": true,
  reported: true,
  "reviewed-outside": true,
  "report-refused": true,
  "worktree-made": true,
  "worktree-entered": true,
  merged: true,
  tripped: true,
  "task-set-back": true,
  verified: true,
  tried: true,
  "task-returned": true,
  "task-given-up": true,
  "work-saved": true,
  parked: true,
};

export const isTaskEvent = (event: SessionEvent): event is TaskEvent => event.type in TASK_EVENTS;

/** Marks tasks as having no agent yet, so that the next dispatch offers them. */
export function markOffered(tasks: readonly TaskState[]): void {
  for (const entry of tasks) {
    entry.status = "offered";
    entry.launch = null;
    entry.held = false;
    entry.presumedRunning = false;
  }
}

function fail(entry: TaskState, failure: string): void {
  entry.status = "failed";
  entry.failure = entry.tripped
    ? `The circuit breaker stopped its agent: ${entry.tripped}\n${failure}`
    : failure;
  entry.failures++;
}

function applyReport(
  state: SessionState,
  entry: TaskState,
  { report }: Extract<TaskEvent, { type: "reported" }>,
): void {
  entry.report = report;
  if (report.status === "done") {
    entry.status = "reported";
  } else if (report.status === "blocked" && !entry.tripped && entry.task.kind !== "review") {
    entry.status = "blocked";
    entry.blocks++;
  } else {
    fail(entry, `The agent reported "${report.status}"${report.note ? `: ${report.note}` : "."}`);
  }

  // Without hooks, a report is the only sign that the coordinator has started the offered agents.
  if (state.hooksSeen) return;
  for (const other of tasksIn(state, "offered")) {
    other.presumedRunning = agentFor(state, other.task) !== COORDINATOR;
  }
}

function applyVerification(
  state: SessionState,
  entry: TaskState,
  event: Extract<TaskEvent, { type: "verified" }>,
): void {
  entry.results = event.results;
  if (event.results.every(({ passed }) => passed)) {
    entry.status = "passed";
    entry.failure = null;
    entry.settledAt = state.updatedAt;
    entry.changed = event.changed;
    entry.end = { tree: event.tree, entry: state.entries };
    for (const path of event.changed) state.ownership.left.delete(path);
  } else if (event.noisy) {
    entry.status = "suspect";
  } else {
    fail(entry, describeFailedAcceptance(event.results));
  }
}

/** Gives the task the worktree that its agent is in, and its own to the task that had that one. */
function swapWorktrees(state: SessionState, entry: TaskState, enteredPath: string): void {
  const holder = allTasks(state).find(({ worktree }) => worktree?.path === enteredPath);
  if (holder && entry.worktree) {
    [holder.worktree, entry.worktree] = [entry.worktree, holder.worktree];
  }
}

/** The user or the rules allowed the paths, so the wider task counts as approved. */
function widenTask(state: SessionState, entry: TaskState, paths: string[]): void {
  entry.task = {
    ...entry.task,
    paths: [...new Set([...entry.task.paths, ...paths])],
    writes: [...new Set([...entry.task.writes, ...paths])],
  };
  state.approved?.set(entry.task.id, entry.task);
}

function giveUpTask(
  state: SessionState,
  entry: TaskState,
  event: Extract<TaskEvent, { type: "task-given-up" }>,
): void {
  const mayHaveChanges = entry.start && entry.task.writes.length > 0;
  entry.status = mayHaveChanges ? "unfinished" : "carried";
  entry.settledAt = state.updatedAt;
  entry.giveUp = { reason: event.reason, urgent: event.urgent ?? false };
  entry.failure = event.failure ?? entry.failure;
  state.setAside.untold.push(event.task);
}

/**
 * Hooks append to the journal without its lock, so an event may arrive after the task has moved on.
 * Each is therefore checked against the status that it expects.
 */
function applyToTask(
  state: SessionState,
  entry: TaskState,
  event: Extract<TaskEvent, { task: string }>,
): void {
  const isActive = isTaskActive(entry);
  switch (event.type) {
    case "agent-launched":
      state.hooksSeen = true;
      if (!isActive) return;
      entry.status = "running";
      entry.launch = event.launch;
      return;

    case "reported":
      if (isActive) applyReport(state, entry, event);
      return;

    case "reviewed-outside":
      if (entry.status !== "pending") return;
      entry.report = event.report;
      entry.startedAt ??= state.updatedAt;
      if (event.report.status === "done") entry.status = "reported";
      else fail(entry, event.report.note);
      return;

    case "agent-held":
    case "agent-released":
      entry.held = event.type === "agent-held";
      return;

    case "task-continued":
      if (entry.status === "failed") entry.status = "running";
      return;

    case "paths-taken":
      entry.taken = [...new Set([...entry.taken, ...event.paths])];
      widenTask(state, entry, withCompanions(event.paths));
      return;

    case "worktree-made":
      entry.worktree = event.worktree;
      return;

    case "worktree-entered":
      swapWorktrees(state, entry, event.path);
      return;

    case "merged":
      if (entry.worktree && event.unmerged.length > 0) {
        state.leftovers.push({
          task: event.task,
          path: entry.worktree.path,
          files: event.unmerged,
        });
      }
      entry.worktree = null;
      entry.mergeFix = event.fix;
      return;

    case "report-refused":
      entry.refusedReports++;
      return;

    case "tripped":
      if (isActive) entry.tripped ??= event.reason;
      return;

    case "task-set-back":
      entry.status = entry.task.writes.length > 0 ? "unfinished" : "pending";
      return;

    case "verified":
      if (entry.status === "reported" || entry.status === "suspect") {
        applyVerification(state, entry, event);
      }
      return;

    case "tried":
      if (entry.status === "passed") entry.results = event.results;
      return;

    case "task-returned":
      entry.status = "pending";
      if (event.widen) widenTask(state, entry, event.widen);
      return;

    case "task-given-up":
      if (!entry.giveUp) giveUpTask(state, entry, event);
      return;

    default:
      unreachable(event);
  }
}

function addTask(state: SessionState, task: Task): void {
  // A task that is added after the last wave opens one more.
  const wave = state.waves[state.wave] ?? { slot: state.waves.at(-1)?.slot ?? 0, tasks: [] };
  state.waves[state.wave] = wave;

  // A fix goes first, so that the wave's other tasks do not build on broken code.
  if (task.kind === "fix") wave.tasks.unshift(task.id);
  else wave.tasks.push(task.id);
  state.tasks.set(task.id, newTaskState(task));

  const round = task.review?.round ?? 0;
  if (round > state.review.round) state.review = freshReview(round);
}

function applyDispatch(state: SessionState, ids: string[], tree: string): void {
  state.setAside = { untold: [], told: state.setAside.untold };
  state.agentsBegan ??= { tree, entry: state.entries };

  const dispatched = tasksWithIds(state, ids);
  markOffered(dispatched);
  for (const entry of dispatched) {
    entry.tripped = null;
    entry.start ??= { tree, entry: state.entries };
    entry.startedAt ??= state.updatedAt;
    if (isWriter(entry.task)) state.checkpoint = freshCheckpoint();
  }
}

function applyWorkSaved(state: SessionState, saved: Record<string, Parked | null>): void {
  for (const entry of tasksIn(state, "unfinished")) {
    if (!Object.hasOwn(saved, entry.task.id)) continue;

    entry.status = "saved";
    entry.parked = saved[entry.task.id] ?? null;
    entry.lastParked = entry.parked ?? entry.lastParked;
  }
}

function applyParked(state: SessionState): void {
  for (const entry of tasksIn(state, "saved")) {
    entry.status = entry.giveUp ? "carried" : "pending";
    if (!entry.giveUp) entry.start = null;

    // With the task's changes gone, what remains in a file that the user had changed is the user's.
    for (const path of entry.parked?.files ?? []) {
      if (state.ownership.userVersions.has(path)) state.ownership.left.add(path);
    }
  }

  state.checkpoint = freshCheckpoint();
}

function applyAgentEnded(state: SessionState, launch: string): void {
  for (const entry of allTasks(state).filter((other) => other.launch === launch)) {
    if (entry.status === "running") {
      // Where the hook that held it was killed, the agent never heard of its second try.
      if (entry.held) entry.status = "pending";
      else fail(entry, "The agent ended without a report.");
    }
    entry.held = false;
  }
}

export function applyTaskEvent(state: SessionState, event: TaskEvent): void {
  const launchedBy = (launch: string): TaskState[] =>
    tasksIn(state, "running").filter((entry) => entry.launch === launch);

  switch (event.type) {
    case "task-added":
      addTask(state, event.task);
      return;

    case "dispatched":
      applyDispatch(state, event.tasks, event.tree);
      return;

    case "launch-failed":
      markOffered(launchedBy(event.launch));
      return;

    case "agent-ended":
      applyAgentEnded(state, event.launch);
      return;

    case "agents-gone":
      for (const entry of allTasks(state)) entry.held = false;
      markOffered(activeTasks(state));
      return;

    case "write-refused": {
      const refused = state.tasks.get(event.task ?? "")?.refused;
      if (refused && !refused.includes(event.path)) refused.push(event.path);
      return;
    }

    case "agent-untied":
      return;

    case "work-saved":
      applyWorkSaved(state, event.saved);
      return;

    case "parked":
      applyParked(state);
      return;

    default: {
      const entry = state.tasks.get(event.task);
      if (entry) applyToTask(state, entry, event);
    }
  }
}
