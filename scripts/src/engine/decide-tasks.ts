import { schedule } from "../plan/schedule.ts";
import { commandsOf, isWriter } from "../plan/types.ts";
import { ask, type Decision, doChore, record } from "./decision.ts";
import type { SessionEvent } from "./events.ts";
import { dueOutsideReviews } from "./outside-review.ts";
import { isClosing } from "./phase.ts";
import { blockedQuestion } from "./questions.ts";
import {
  activeTasks,
  agentsNow,
  allTasks,
  idsOf,
  isSettled,
  isTaskActive,
  isUnapproved,
  isWriterActive,
  tasksIn,
  tasksOfWave,
} from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

const MAX_ATTEMPTS = 2;

/** The event that follows from a task's status alone: a retry, a give-up or a pass. */
function automaticEvent(state: SessionState, entry: TaskState): SessionEvent | undefined {
  const { task, status } = entry;
  if (status === "failed") {
    // A fix task gets no second try: the next gate decides whether another is made.
    const mayRetry = task.kind !== "fix" && entry.failures < MAX_ATTEMPTS && !isClosing(state);
    if (mayRetry && entry.held && !entry.tripped) return { type: "task-continued", task: task.id };
    if (mayRetry) return { type: entry.tripped ? "task-set-back" : "task-returned", task: task.id };

    return {
      type: "task-given-up",
      task: task.id,
      reason: entry.failures > 1 ? "It failed twice." : "It failed.",
    };
  }

  // A read-only task with no acceptance commands has nothing to verify.
  if (status === "reported" && !isWriter(task) && commandsOf(task).length === 0) {
    const tree = entry.start?.tree ?? state.pinned.tree;
    return { type: "verified", task: task.id, results: [], noisy: false, tree, changed: [] };
  }

  if (status !== "pending") return undefined;

  const lostNeed = task.needs.find((need) => state.tasks.get(need)?.giveUp);
  if (!lostNeed) return undefined;

  const reason = `It needs ${lostNeed}, which is unfinished.`;
  return { type: "task-given-up", task: task.id, reason };
}

function nextToVerify(state: SessionState): TaskState | undefined {
  // A suspect task failed beside another writer, so it waits until none is active.
  const candidates = isWriterActive(state)
    ? tasksIn(state, "reported")
    : tasksIn(state, "reported", "suspect");

  return candidates.find(({ mergeFix }) => {
    const fix = state.tasks.get(mergeFix ?? "");
    return !fix || isSettled(fix);
  });
}

/** Merges and verifies reported work, and parks what was given up, before anything new starts. */
export function settleTasks(state: SessionState): Decision | undefined {
  const events = allTasks(state)
    .map((entry) => automaticEvent(state, entry))
    .filter((event) => event !== undefined);
  if (events.length > 0) return record(...events);
  if (state.undoing.length > 0) return doChore({ kind: "put-back" });

  const toMerge = allTasks(state).find((entry) => entry.worktree && !isTaskActive(entry));
  if (toMerge) return doChore({ kind: "merge", task: toMerge.task.id });
  if (tasksIn(state, "saved").length > 0) return doChore({ kind: "park" });
  if (tasksIn(state, "unfinished").length > 0) return doChore({ kind: "save-work" });

  const toVerify = nextToVerify(state);
  return toVerify && doChore({ kind: "verify", task: toVerify.task.id });
}

function startable(state: SessionState): string[] {
  const wave = tasksOfWave(state);
  const picked = schedule({
    waiting: wave
      .filter(
        ({ status, task }) => status === "pending" && !task.runner && !isUnapproved(state, task),
      )
      .map(({ task }) => task),
    active: activeTasks(state).map(({ task }) => task),
    holding: tasksIn(state, "pending", "suspect", "blocked")
      .filter(({ start }) => start)
      .map(({ task }) => task),
    hasPassed: (id) => state.tasks.get(id)?.status === "passed",
    agentsPerWave: agentsNow(state),
  });

  // The baseline has to see the tree unchanged, so only read-only tasks start while it runs.
  return picked.filter((task) => state.baseline || !isWriter(task)).map(({ id }) => id);
}

/** Keeps the wave's agents busy. Undefined once every task in it is settled. */
export function decideTasks(state: SessionState): Decision | undefined {
  // Start nothing until the user has said whose the stray changes are, or a task could absorb them.
  if (state.question?.topic.kind === "strays") return { action: "ask", question: state.question };

  const fresh = startable(state);
  const notTakenUp = idsOf(
    tasksIn(state, "offered").filter(({ presumedRunning }) => !presumedRunning),
  );
  if (fresh.length + notTakenUp.length > 0) {
    return { action: "dispatch", tasks: [...notTakenUp, ...fresh], fresh };
  }
  if (state.question) return { action: "ask", question: state.question };

  const [blocked] = tasksIn(state, "blocked");
  if (blocked) return ask(blockedQuestion(state, blocked));

  const running = idsOf(activeTasks(state));
  if (running.length > 0) return { action: "wait", on: "agents", running };
  if (!state.baseline) return doChore({ kind: "baseline" });
  if (dueOutsideReviews(state).length > 0) return doChore({ kind: "outside-review" });
  if (tasksOfWave(state).some(({ task }) => isUnapproved(state, task))) {
    return { action: "await-approval" };
  }

  // Only a journal that lost a line can leave a task with no way to start.
  const stranded = tasksOfWave(state).filter((entry) => !isSettled(entry));
  return stranded.length > 0
    ? record(...giveUpAll(stranded, "It could not be started."))
    : undefined;
}

export function giveUpAll(tasks: readonly TaskState[], reason: string): SessionEvent[] {
  return tasks.map(({ task }) => ({ type: "task-given-up", task: task.id, reason }));
}
