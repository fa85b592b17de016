import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import type { SessionState } from "./state.ts";

export type Owner = "session" | "user" | "nobody";

/** Says whose a changed file is. A task owns its paths from its start until it is given up. */
export function ownerTest({ pinned, tasks, ownership, workWithheld }: SessionState): (path: string) => Owner {
  const held = [...tasks.values()].flatMap(({ task, start, giveUp }) => (start && !giveUp ? task.writes : []));
  const generated = held.length > 0 ? pinned.config["generated-paths"] : [];
  const isHeld = scopeMatcher(compileScope([...new Set([...held, ...generated])], pinned.ignoreCase));
  return (path) => {
    if (workWithheld || ownership.left.has(path) || ownership.withheld.has(path)) return "user";
    return ownership.adopted.has(path) || isHeld(path) ? "session" : "nobody";
  };
}
