import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import { allTasks, tasksIn } from "./select.ts";
import type { SessionState, TreeAtEntry } from "./state.ts";

export type Owner = "session" | "user" | "nobody";

/**
 * Whether git ignored a file when the session began. If its ignore rule is removed, such a file
 * looks new although no task made it.
 */
export function ignoredAtStartMatcher({
  pinned,
  ownership,
}: SessionState): (path: string) => boolean {
  const ignored = new Set(pinned.ignored);
  const isInIgnoredFolder = (path: string): boolean =>
    [...path.matchAll(/\//g)].some(({ index }) => ignored.has(path.slice(0, index + 1)));
  return (path) => !ownership.adopted.has(path) && (ignored.has(path) || isInIgnoredFolder(path));
}

/** Whether the session may still write a path: a task in progress holds it, or it is generated. */
function writablePathMatcher(state: SessionState): (path: string) => boolean {
  const { pinned } = state;
  const begun = allTasks(state).filter(
    ({ task, start, giveUp }) => start && !giveUp && task.writes.length > 0,
  );
  const held = begun.filter(({ status }) => status !== "passed").flatMap(({ task }) => task.writes);
  const generated = begun.length > 0 ? pinned.config["generated-paths"] : [];
  return scopeMatcher(compileScope([...held, ...generated], pinned.ignoreCase));
}

/** Each file that a passed task changed, with the tree on which the last such task passed. */
function finishedFiles(state: SessionState): Map<string, TreeAtEntry> {
  const byEnd = tasksIn(state, "passed").sort((a, b) => (a.end?.entry ?? 0) - (b.end?.entry ?? 0));

  const files = new Map<string, TreeAtEntry>();
  for (const { end, changed } of byEnd) {
    if (!end) continue;
    for (const path of changed) files.set(path, end);
  }
  return files;
}

/**
 * Says whose a changed file is. A task owns all of its paths while it is in progress, and after it
 * has passed only the files that it changed.
 */
export function ownerLookup(state: SessionState): (path: string) => Owner {
  const { ownership, workWithheld } = state;
  const isWritable = writablePathMatcher(state);
  const finished = finishedFiles(state);
  const wasIgnored = ignoredAtStartMatcher(state);

  return (path) => {
    if (workWithheld || ownership.left.has(path) || ownership.withheld.has(path)) return "user";
    if (wasIgnored(path)) return "nobody";
    return ownership.adopted.has(path) || finished.has(path) || isWritable(path)
      ? "session"
      : "nobody";
  };
}

/**
 * The paths that are spoken for, so that no task gets them without a question: those of tasks that
 * are still to pass, the files that passed tasks changed, and the user's.
 */
export function reservedPaths(state: SessionState): string[] {
  const { pinned, ownership } = state;
  const ofTasks = allTasks(state).flatMap(({ status, task, changed }) => {
    if (status === "carried") return [];
    return status === "passed" ? changed : task.writes;
  });
  return [...new Set([...ofTasks, ...pinned.userFiles, ...ownership.left, ...ownership.adopted])];
}

/**
 * The passed tasks' files that no agent may write any more, each with the tree that it must still
 * match: the later of `agentsBegan` and the one on which its task passed.
 */
export function expectedVersions(
  state: SessionState,
  agentsBegan: TreeAtEntry,
): [path: string, tree: string][] {
  const isWritable = writablePathMatcher(state);
  return [...finishedFiles(state)]
    .filter(([path]) => !isWritable(path) && !state.ownership.adopted.has(path))
    .map(([path, end]) => [path, (end.entry > agentsBegan.entry ? end : agentsBegan).tree]);
}
