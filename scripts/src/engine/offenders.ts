import type { GateFailure } from "../gate/types.ts";
import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import { subjectName } from "../source/test-files.ts";
import { idsOf, passedWriters, tasksIn } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

/**
 * The tasks that a failure points at most directly. The tests below go from the strongest evidence
 * to the weakest, and the first that any task meets decides.
 */
function tasksBlamedFor(
  failure: GateFailure,
  candidates: readonly TaskState[],
): readonly TaskState[] {
  const files = failure.diagnostics.map(({ file }) => file).filter((file) => file !== null);
  const output = [failure.tail, ...failure.diagnostics.map(({ message }) => message)].join("\n");
  const subjects = new Set(files.map(subjectName).filter(Boolean));

  const clues: ((entry: TaskState) => boolean)[] = [
    ({ changed }) => files.some((file) => changed.includes(file)),
    ({ task }) => files.some(scopeMatcher(compileScope(task.writes))),
    ({ changed }) =>
      changed.some((file) => output.includes(file) || subjects.has(subjectName(file))),
    ({ changed }) => changed.length > 0,
  ];

  return clues.map((clue) => candidates.filter(clue)).find((found) => found.length > 0) ?? [];
}

/** Whether `later` was built on `earlier`, so that it cannot stay once `earlier` is taken out. */
function buildsOn(later: TaskState, earlier: TaskState): boolean {
  const cameAfter = (later.end?.entry ?? 0) > (earlier.end?.entry ?? 0);
  const sharesFile = cameAfter && later.changed.some((file) => earlier.changed.includes(file));
  return sharesFile || later.task.needs.includes(earlier.task.id);
}

/**
 * The passed tasks to carry over so that the rest can close: those to blame for the failures, those
 * named in `broken`, and those that build on either.
 */
export function findOffenders(
  state: SessionState,
  failures: readonly GateFailure[],
  broken: string[],
): string[] {
  const passed = tasksIn(state, "passed");
  const work = passedWriters(state).filter(({ task }) => task.kind === "work");
  const candidates = work.some(({ changed }) => changed.length > 0) ? work : passedWriters(state);
  const offenders = new Set([
    ...passed.filter(({ task }) => broken.includes(task.id)),
    ...failures.flatMap((failure) => tasksBlamedFor(failure, candidates)),
  ]);

  // Iterating a Set also visits what is added meanwhile, so indirect dependents are found too.
  for (const offender of offenders) {
    for (const other of passed.filter((entry) => buildsOn(entry, offender))) offenders.add(other);
  }

  return idsOf([...offenders]);
}
