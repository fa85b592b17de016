import type { Inspection } from "../../engine/events.ts";
import { ownerLookup } from "../../engine/ownership.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths } from "../../git/diff.ts";
import { currentBranch } from "../../git/refs.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { heldByOthers } from "../journal/view.ts";
import { findOverwritten } from "./overwritten.ts";

/**
 * Groups by owner the files that changed since the session began and are not committed in `head`.
 * `leftStrays` are strays that the user chose to leave uncommitted.
 */
export async function classifyChanges(
  root: string,
  state: SessionState,
  head: string,
  tree: string,
): Promise<Pick<Inspection, "files" | "strays"> & { leftStrays: string[] }> {
  const [sinceStart, uncommitted] = await Promise.all([
    changedPaths(root, state.pinned.tree, tree),
    changedPaths(root, head, tree).then((paths) => new Set(paths)),
  ]);

  // A file of the user's that is committed whole need not have changed during the session.
  const candidates = new Set([...sinceStart, ...state.ownership.whole]);
  const changed = [...candidates].filter((path) => uncommitted.has(path));
  const ownerOf = ownerLookup(state);
  const otherSessionsPaths = heldByOthers(root, state.pinned.id).flatMap(({ held }) => held);
  const isOtherSessions = scopeMatcher(compileScope(otherSessionsPaths));

  return {
    files: changed.filter((path) => ownerOf(path) === "session"),
    strays: changed.filter((path) => ownerOf(path) === "nobody" && !isOtherSessions(path)),
    leftStrays: changed.filter(
      (path) => ownerOf(path) === "user" && state.ownership.strayed.has(path),
    ),
  };
}

/** Finds out whose each change is, and whether any overwrites finished work or weakens a check. */
async function inspectTree(root: string, state: SessionState): Promise<Inspection> {
  const [tree, branch] = await Promise.all([snapshotTree(root), currentBranch(root)]);
  const [{ files, strays, leftStrays }, overwritten] = await Promise.all([
    classifyChanges(root, state, "HEAD", tree),
    findOverwritten(root, state, tree),
  ]);
  const { findWeakening } = await import("../../integrity/find-weakening.ts");

  // Strays that were left stay out of the commit, but the gate runs with them, so they could weaken
  // it.
  const judged = [...files, ...leftStrays];
  const integrity = await findWeakening({ root, from: state.pinned.tree, to: tree, files: judged });
  const { oldTestTrees } = await import("./old-tests.ts");
  if ((await oldTestTrees(root, state, tree, judged)).length > 0) integrity.oldTests = "due";

  return { tree, branch: branch ?? null, files, strays, overwritten, integrity };
}

/**
 * An inspection has two parts. Running the old tests is the second, and waits until the gate has
 * let the change through, since a change that goes back to an agent needs no such run.
 */
export async function inspect(root: string, state: SessionState): Promise<Inspection> {
  const { inspection } = state.checkpoint;
  if (inspection?.integrity.oldTests !== "due" || state.agentsBegan)
    return inspectTree(root, state);

  const { judgeOldTests } = await import("./old-tests.ts");
  const oldTests = await judgeOldTests({ root, id: state.pinned.id }, state, inspection);
  return { ...inspection, integrity: { ...inspection.integrity, oldTests } };
}
