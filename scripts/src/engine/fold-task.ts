import { unreachable } from "../errors/causes.ts";
import { COORDINATOR, isWriter } from "../plan/types.ts";
import { describeFailedAcceptance } from "./describe-failures.ts";
import type { SessionEvent, TaskEvent } from "./events.ts";
import { freshCheckpoint, freshReview, newTaskState } from "./initial-state.ts";
import { agentFor, tasksIn } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

const TASK_EVENTS: Record<TaskEvent["type"], true> = {
  "task-added": true,
  dispatched: true,
  "agent-launched": true,
  "launch-failed": true,
  "agent-ended": true,
  "agents-gone": true,
  "write-refused": true,
  "agent-untied": true,
  reported: true,
  "report-refused": true,
  "worktree-made": true,
  "worktree-entered": true,
  merged: true,
  tripped: true,
  "task-set-back": true,
  verified: true,
  "task-returned": true,
  "task-given-up": true,
  "work-saved": true,
  parked: true,
};

export const isTaskEvent = (event: SessionEvent): event is TaskEvent => event.type in TASK_EVENTS;

/** Marks tasks as having no agent, so that they are offered again. */
export function takeBackOffers(tasks: readonly TaskState[]): void {
  for (const entry of tasks) {
    entry.status = "offered";
    entry.launch = null;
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

  if (state.hosted) return;

  for (const other of tasksIn(state, "offered")) {
    other.presumedRunning = agentFor(state, other.task) !== COORDINATOR;
  }
}

function applyVerdict(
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

/** Hooks append without the lock, so every event is checked against the status that it expects. */
function applyToTask(
  state: SessionState,
  entry: TaskState,
  event: Extract<TaskEvent, { task: string }>,
): void {
  const isActive = entry.status === "offered" || entry.status === "running";
  switch (event.type) {
    case "agent-launched":
      state.hosted = true;
      if (!isActive) return;
      entry.status = "running";
      entry.launch = event.launch;
      return;
    case "reported":
      if (isActive) applyReport(state, entry, event);
      return;
    case "worktree-made":
      entry.worktree = event.worktree;
      return;
    case "worktree-entered": {
      const holder = [...state.tasks.values()].find(
        ({ worktree }) => worktree?.path === event.path,
      );
      if (holder && entry.worktree) {
        [holder.worktree, entry.worktree] = [entry.worktree, holder.worktree];
      }
      return;
    }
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
        applyVerdict(state, entry, event);
      }
      return;
    case "task-returned":
      entry.status = "pending";
      if (!event.widen) return;
      entry.task = {
        ...entry.task,
        paths: [...new Set([...entry.task.paths, ...event.widen])],
        writes: [...new Set([...entry.task.writes, ...event.widen])],
      };
      state.approved?.set(entry.task.id, entry.task);
      return;
    case "task-given-up":
      if (entry.giveUp) return;
      entry.status = entry.start && entry.task.writes.length > 0 ? "unfinished" : "carried";
      entry.settledAt = state.updatedAt;
      entry.giveUp = { reason: event.reason, urgent: event.urgent ?? false };
      entry.failure = event.failure ?? entry.failure;
      state.setAside.untold.push(event.task);
      return;
    default:
      unreachable(event);
  }
}

export function applyTaskEvent(state: SessionState, event: TaskEvent): void {
  const launchedBy = (launch: string): TaskState[] =>
    tasksIn(state, "running").filter((t) => t.launch === launch);
  switch (event.type) {
    case "task-added": {
      // After the last wave, a task opens one more.
      const wave = state.waves[state.wave] ?? { slot: state.waves.at(-1)?.slot ?? 0, tasks: [] };
      state.waves[state.wave] = wave;
      // A fix goes ahead of the work that would build on the fault.
      wave.tasks.splice(event.task.kind === "fix" ? 0 : wave.tasks.length, 0, event.task.id);
      state.tasks.set(event.task.id, newTaskState(event.task));

      const round = event.task.review?.round ?? 0;
      if (round > state.review.round) state.review = freshReview(round);
      return;
    }
    case "dispatched":
      state.setAside = { untold: [], told: state.setAside.untold };
      state.agentsBegan ??= { tree: event.tree, entry: state.entries };
      for (const entry of event.tasks.flatMap((id) => state.tasks.get(id) ?? [])) {
        takeBackOffers([entry]);
        entry.tripped = null;
        entry.start ??= { tree: event.tree, entry: state.entries };
        entry.startedAt ??= state.updatedAt;
        if (isWriter(entry.task)) state.checkpoint = freshCheckpoint();
      }
      return;
    case "launch-failed":
      takeBackOffers(launchedBy(event.launch));
      return;
    case "agent-ended":
      for (const entry of launchedBy(event.launch)) {
        fail(entry, "The agent ended without a report.");
      }
      return;
    case "agents-gone":
      takeBackOffers(tasksIn(state, "offered", "running"));
      return;
    case "write-refused": {
      const refused = state.tasks.get(event.task ?? "")?.refused;
      if (refused && !refused.includes(event.path)) refused.push(event.path);
      return;
    }
    case "agent-untied":
      return;
    case "work-saved":
      for (const entry of tasksIn(state, "unfinished").filter(({ task }) =>
        Object.hasOwn(event.saved, task.id),
      )) {
        entry.status = "saved";
        entry.parked = event.saved[entry.task.id] ?? null;
        entry.lastParked = entry.parked ?? entry.lastParked;
      }
      return;
    case "parked":
      for (const entry of tasksIn(state, "saved")) {
        entry.status = entry.giveUp ? "carried" : "pending";
        if (!entry.giveUp) entry.start = null;
        for (const path of entry.parked?.files ?? []) {
          if (state.ownership.userVersions.has(path)) state.ownership.left.add(path);
        }
      }
      state.checkpoint = freshCheckpoint();
      return;
    default: {
      const entry = state.tasks.get(event.task);
      if (entry) applyToTask(state, entry, event);
    }
  }
}
