import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import { tasksIn } from "./select.ts";
import type { SessionState, TreeAtEntry } from "./state.ts";

export type Owner = "session" | "user" | "nobody";

/** Whether git ignored a file when the session began. If its rule is dropped, it looks new, but no task made it. */
export function ignoredAtStartTest({ pinned, ownership }: SessionState): (path: string) => boolean {
  const ignored = new Set(pinned.ignored);
  const isInIgnoredFolder = (path: string): boolean =>
    [...path.matchAll(/\//g)].some(({ index }) => ignored.has(path.slice(0, index + 1)));
  return (path) => !ownership.adopted.has(path) && (ignored.has(path) || isInIgnoredFolder(path));
}

/** Whether the session may still be writing a path: it is generated, or a task that holds it is under way. */
function openPathTest({ pinned, tasks }: SessionState): (path: string) => boolean {
  const begun = [...tasks.values()].filter(
    ({ task, start, giveUp }) => start && !giveUp && task.writes.length > 0,
  );
  const held = begun.flatMap(({ task, status }) => (status === "passed" ? [] : task.writes));
  const generated = begun.length > 0 ? pinned.config["generated-paths"] : [];
  return scopeMatcher(compileScope([...held, ...generated], pinned.ignoreCase));
}

/** Each file that a passed task changed, and when the last such task ended. */
function finishedFiles(state: SessionState): Map<string, TreeAtEntry> {
  const ends = tasksIn(state, "passed").flatMap(({ end, changed }) =>
    end ? { end, changed } : [],
  );
  ends.sort((a, b) => a.end.entry - b.end.entry);
  return new Map(ends.flatMap(({ end, changed }) => changed.map((path) => [path, end])));
}

/** Says whose a changed file is. A task owns its paths while it is under way, and then only the files that it changed. */
export function ownerTest(state: SessionState): (path: string) => Owner {
  const { ownership, workWithheld } = state;
  const isOpen = openPathTest(state);
  const finished = finishedFiles(state);
  const wasIgnored = ignoredAtStartTest(state);

  return (path) => {
    if (workWithheld || ownership.left.has(path) || ownership.withheld.has(path)) return "user";
    if (wasIgnored(path)) return "nobody";
    return ownership.adopted.has(path) || finished.has(path) || isOpen(path) ? "session" : "nobody";
  };
}

/** The finished files that no agent has had a right to write since `agentsBegan`, each with the tree that it must match. */
export function sealedFiles(
  state: SessionState,
  agentsBegan: TreeAtEntry,
): [path: string, tree: string][] {
  const isOpen = openPathTest(state);
  return [...finishedFiles(state)]
    .filter(([path]) => !isOpen(path) && !state.ownership.adopted.has(path))
    .map(([path, end]) => [path, (end.entry > agentsBegan.entry ? end : agentsBegan).tree]);
}
