import { schedule } from "../plan/schedule.ts";
import { commandsOf, isWriter } from "../plan/types.ts";
import { ask, type Decision, doChore, record } from "./decision.ts";
import type { SessionEvent } from "./events.ts";
import { closeOf } from "./phase.ts";
import { blockedQuestion } from "./questions.ts";
import {
  activeTasks,
  agentsNow,
  idsOf,
  isSettled,
  isWriterActive,
  tasksIn,
  tasksOfWave,
} from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

const ATTEMPTS = 2;

/** What follows for one task from its status alone. */
function consequence(state: SessionState, entry: TaskState): SessionEvent | undefined {
  const { task, status } = entry;
  if (status === "failed") {
    // A fix task gets no second try: the next gate decides whether another is made.
    const mayRetry = task.kind !== "fix" && entry.failures < ATTEMPTS && !closeOf(state);
    if (mayRetry) return { type: entry.tripped ? "task-set-back" : "task-returned", task: task.id };

    return {
      type: "task-given-up",
      task: task.id,
      reason: entry.failures > 1 ? "It failed twice." : "It failed.",
    };
  }
  if (status === "reported" && !isWriter(task) && commandsOf(task).length === 0) {
    const tree = entry.start?.tree ?? state.pinned.tree;
    return { type: "verified", task: task.id, results: [], noisy: false, tree, changed: [] };
  }

  const lostNeed = status === "pending" && task.needs.find((need) => state.tasks.get(need)?.giveUp);
  return lostNeed
    ? { type: "task-given-up", task: task.id, reason: `It needs ${lostNeed}, which is unfinished.` }
    : undefined;
}

/** Judges what agents have handed in and clears away what was given up, before anything new starts. */
export function settleTasks(state: SessionState): Decision | undefined {
  const events = [...state.tasks.values()].flatMap((entry) => consequence(state, entry) ?? []);
  if (events.length > 0) return record(...events);
  if (state.undoing.length > 0) return doChore({ kind: "put-back" });

  const handedIn = [...state.tasks.values()].find(
    ({ worktree, status }) => worktree && status !== "offered" && status !== "running",
  );
  if (handedIn) return doChore({ kind: "merge", task: handedIn.task.id });
  if (tasksIn(state, "saved").length > 0) return doChore({ kind: "park" });
  if (tasksIn(state, "unfinished").length > 0) return doChore({ kind: "save-work" });

  const claims = isWriterActive(state)
    ? tasksIn(state, "reported")
    : tasksIn(state, "reported", "suspect");
  const claimed = claims.find(({ mergeFix }) => {
    const fix = state.tasks.get(mergeFix ?? "");
    return !fix || isSettled(fix);
  });

  return claimed && doChore({ kind: "verify", task: claimed.task.id });
}

function startable(state: SessionState): string[] {
  const wave = tasksOfWave(state);
  const picked = schedule({
    waiting: wave.filter(({ status }) => status === "pending").map(({ task }) => task),
    active: activeTasks(state).map(({ task }) => task),
    holding: tasksIn(state, "pending", "suspect", "blocked").flatMap(({ task, start }) =>
      start ? task : [],
    ),
    hasPassed: (id) => state.tasks.get(id)?.status === "passed",
    agentsPerWave: agentsNow(state),
  });

  // The baseline has to see the tree as it was, so only readers start beside it.
  return picked.filter((task) => state.baseline || !isWriter(task)).map(({ id }) => id);
}

/** Keeps the wave's agents busy. Undefined once every task in it is settled. */
export function decideTasks(state: SessionState): Decision | undefined {
  // No task may take over a change while the user has yet to say whose it is.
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

  // Only a journal that lost a line can leave a task with no way to start.
  const stranded = tasksOfWave(state).filter((entry) => !isSettled(entry));
  return stranded.length > 0
    ? record(...giveUpAll(stranded, "It could not be started."))
    : undefined;
}

export function giveUpAll(tasks: readonly TaskState[], reason: string): SessionEvent[] {
  return tasks.map(({ task }) => ({ type: "task-given-up", task: task.id, reason }));
}
