import type { Inspection } from "../../engine/events.ts";
import { ownerTest } from "../../engine/ownership.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths } from "../../git/diff.ts";
import { currentBranch } from "../../git/refs.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { heldByOthers } from "../journal/view.ts";
import { findOverwritten } from "./overwritten.ts";

/** Sorts what has changed since the session began, and is not in `head`, by its owner. */
export async function sortChanges(
  root: string,
  state: SessionState,
  head: string,
  tree: string,
): Promise<Pick<Inspection, "files" | "strays"> & { leftStrays: string[] }> {
  const [sinceStart, uncommitted] = await Promise.all([
    changedPaths(root, state.pinned.tree, tree),
    changedPaths(root, head, tree).then((paths) => new Set(paths)),
  ]);
  const changed = sinceStart.filter((path) => uncommitted.has(path));
  const ownerOf = ownerTest(state);
  const isAnothers = scopeMatcher(
    compileScope(heldByOthers(root, state.pinned.id).flatMap(({ held }) => held)),
  );

  return {
    files: changed.filter((path) => ownerOf(path) === "session"),
    strays: changed.filter((path) => ownerOf(path) === "nobody" && !isAnothers(path)),
    leftStrays: changed.filter(
      (path) => ownerOf(path) === "user" && state.ownership.strayed.has(path),
    ),
  };
}

export async function inspect(root: string, state: SessionState): Promise<Inspection> {
  const [tree, branch] = await Promise.all([snapshotTree(root), currentBranch(root)]);
  const [{ files, strays, leftStrays }, overwritten] = await Promise.all([
    sortChanges(root, state, "HEAD", tree),
    findOverwritten(root, state, tree),
  ]);
  const { findWeakening } = await import("../../integrity/find-weakening.ts");

  // Stray changes stay out of the commit, but the gate runs with them.
  const judged = [...files, ...leftStrays];
  const integrity = await findWeakening({ root, from: state.pinned.tree, to: tree, files: judged });
  return { tree, branch: branch ?? null, files, strays, overwritten, integrity };
}
