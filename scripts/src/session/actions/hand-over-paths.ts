import type { SessionEvent } from "../../engine/events.ts";
import { ownerTest } from "../../engine/ownership.ts";
import { straysQuestion } from "../../engine/questions.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths } from "../../git/diff.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";

/**
 * What has to be recorded before tasks take up their paths, so that no earlier change passes for their work:
 * the user's files as they are now, and a question about changes that are nobody's.
 */
export async function handOverPaths(
  root: string,
  state: SessionState,
  ids: readonly string[],
  tree: string,
): Promise<SessionEvent[]> {
  const writes = ids
    .flatMap((id) => state.tasks.get(id) ?? [])
    .flatMap(({ task, start }) => (start ? [] : task.writes));
  if (writes.length === 0 || tree === state.pinned.tree) return [];

  const isWanted = scopeMatcher(compileScope(writes, state.pinned.ignoreCase));
  const ownerOf = ownerTest(state);
  const changed = (await changedPaths(root, state.pinned.tree, tree)).filter(isWanted);
  const users = changed.filter((path) => state.ownership.left.has(path));
  const unowned = changed.filter((path) => ownerOf(path) === "nobody");
  const uncommitted = new Set(unowned.length > 0 ? await changedPaths(root, "HEAD", tree) : []);
  const strays = unowned.filter((path) => uncommitted.has(path));
  if (strays.length > 0) {
    return [{ type: "asked", question: straysQuestion(state, { strays, tree }) }];
  }

  return users.length > 0 ? [{ type: "files-left", paths: users, tree }] : [];
}
