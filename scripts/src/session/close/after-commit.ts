import { changedPaths, diffTrees } from "../../git/diff.ts";
import { git } from "../../git/git.ts";
import { resolveRevision } from "../../git/refs.ts";
import { contentTree, snapshotTree } from "../../git/snapshot.ts";
import { overlayTree } from "../../git/trees.ts";
import { isRecordPath } from "../../store/layout.ts";
import { runSessionGate } from "../chores/gates.ts";
import { sortChanges } from "../chores/inspect.ts";
import type { SessionEvent } from "../engine/events.ts";
import { ownerTest } from "../engine/ownership.ts";
import { acceptedChecks, blockingFailures, userFileTest } from "../engine/select.ts";
import type { SessionState } from "../engine/state.ts";
import { commitTree, moveHead } from "./git-commit.ts";
import { sessionShare } from "./session-entries.ts";
import { syncIndex } from "./sync-index.ts";
import { restamp, stampedTree } from "./trailers.ts";

async function committed(
  root: string,
  state: SessionState,
  parent: string,
  id: string,
  uncommitted: string[],
): Promise<SessionEvent> {
  await syncIndex(root, state, parent, id);
  return { type: "committed", commit: { id, files: await changedPaths(root, parent, id), uncommitted } };
}

/** Files that a git hook put into the commit, such as a generated one. The user's own are not the hook's to add. */
async function addedByHooks(root: string, state: SessionState, parent: string, commit: string): Promise<string[]> {
  const [ownerOf, isUsers] = [ownerTest(state), userFileTest(state)];
  return (await changedPaths(root, parent, commit)).filter((path) => ownerOf(path) === "nobody" && !isUsers(path));
}

/**
 * Holds a new commit to its trailer. Where git hooks changed files, the gate runs again: the commit is then
 * restamped, or taken back if the gate is red. It reads all from git, so it can follow a crash.
 */
export async function afterCommit(
  root: string,
  state: SessionState,
  parent: string,
  commit: string,
): Promise<SessionEvent[]> {
  const [head, actualParent] = await Promise.all([resolveRevision(root, "HEAD"), resolveRevision(root, `${commit}^`)]);
  if (head !== commit) {
    return [
      {
        type: "committed",
        commit: { id: commit, files: await changedPaths(root, `${commit}^`, commit), uncommitted: [] },
      },
    ];
  }
  if (actualParent && actualParent !== parent) {
    // Someone committed in the moment before us, and our tree would undo their work.
    await moveHead(root, commit, actualParent, "undo a commit that was overtaken");
    return [{ type: "tree-moved" }];
  }
  const [now, message, content, added] = await Promise.all([
    snapshotTree(root),
    git(root, ["show", "--no-patch", "--no-show-signature", "--format=%B", commit]),
    contentTree(root, commit),
    addedByHooks(root, state, parent, commit),
  ]);
  const files = [...(await sortChanges(root, state, parent, now)).files, ...added];
  const share = await sessionShare(root, state, parent, now, files);
  const stamped = stampedTree(message);
  if (content === stamped && share.content === stamped)
    return [await committed(root, state, parent, commit, share.uncommitted)];

  const adopted: SessionEvent = { type: "files-adopted", paths: added };
  const gate = state.workWithheld ? null : await runSessionGate(root, state, "full-gate", files);
  if (share.entangled.length > 0 || (gate && blockingFailures(state, gate).length > 0)) {
    await moveHead(root, commit, parent, "undo a commit whose hooks broke the gate");
    return [adopted, { type: "tree-moved" }];
  }
  const records = (await diffTrees(root, parent, commit)).filter(({ path }) => isRecordPath(path));
  const tree = await overlayTree(
    root,
    parent,
    new Map([...share.entries, ...records.map(({ path, after }) => [path, after] as const)]),
  );
  const stamp = {
    tree: share.content,
    gate,
    accepted: acceptedChecks(state, gate),
    uncommitted: share.uncommitted.length,
  };
  const id = await commitTree(root, tree, parent, restamp(message, stamp));
  await moveHead(root, commit, id, "restamp after git hooks changed files");
  const regated: SessionEvent[] = gate ? [{ type: "gate-ended", run: gate }] : [];
  return [adopted, ...regated, await committed(root, state, parent, id, share.uncommitted)];
}
