import type { SessionEvent } from "../../engine/events.ts";
import { ownerLookup } from "../../engine/ownership.ts";
import { straysQuestion } from "../../engine/questions.ts";
import { tasksWithIds } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths } from "../../git/diff.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";

/**
 * The events to record before tasks take over their paths, so that no earlier change counts as
 * their work: a question about changes that nobody owns, or else the current version of the user's
 * files.
 */
export async function handOverPaths(
  root: string,
  state: SessionState,
  ids: readonly string[],
  tree: string,
): Promise<SessionEvent[]> {
  const starting = tasksWithIds(state, ids).filter(({ start }) => !start);
  const writes = starting.flatMap(({ task }) => task.writes);
  if (writes.length === 0 || tree === state.pinned.tree) return [];

  const isWanted = scopeMatcher(compileScope(writes, state.pinned.ignoreCase));
  const ownerOf = ownerLookup(state);
  const changed = (await changedPaths(root, state.pinned.tree, tree)).filter(isWanted);

  const unowned = changed.filter((path) => ownerOf(path) === "nobody");
  const uncommitted = new Set(unowned.length > 0 ? await changedPaths(root, "HEAD", tree) : []);
  const strays = unowned.filter((path) => uncommitted.has(path));
  if (strays.length > 0) {
    return [{ type: "asked", question: straysQuestion(state, { strays, tree }) }];
  }

  const userFiles = changed.filter((path) => state.ownership.left.has(path));
  return userFiles.length > 0 ? [{ type: "files-left", paths: userFiles, tree }] : [];
}
