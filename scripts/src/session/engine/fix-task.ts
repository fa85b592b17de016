import type { Task } from "../../plan/types.ts";
import { passedWriters, tasksOfWave } from "./select.ts";
import type { SessionState } from "./state.ts";

/** An id for a task that the engine adds. The dot keeps it apart from any id in a plan. */
export function engineTaskId(state: SessionState, kind: Task["kind"]): string {
  return `${kind}.${[...state.tasks.values()].filter(({ task }) => task.kind === kind).length + 1}`;
}

/** A task that mends a failure. It may write what the user has approved so far, and the next gate is its acceptance. */
export function fixTask(state: SessionState, title: string, failure: string): Task {
  const writes = [...new Set([...passedWriters(state).flatMap(({ task }) => task.writes), ...state.ownership.adopted])];
  const role = tasksOfWave(state).findLast(({ task }) => task.role !== "discovery")?.task.role ?? "quality";
  return {
    id: engineTaskId(state, "fix"),
    kind: "fix",
    title,
    role,
    issue: null,
    paths: writes,
    writes,
    needs: [],
    brief: failure,
    accept: [],
    agent: "impl",
    model: null,
    git: false,
  };
}
