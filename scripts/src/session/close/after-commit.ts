import type { SessionEvent } from "../../engine/events.ts";
import {
  acceptedChecks,
  blockingFailures,
  tasksFailingRecheck,
  userFileTest,
} from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths, diffTrees } from "../../git/diff.ts";
import { resolveRevision } from "../../git/refs.ts";
import { contentTree, snapshotTree } from "../../git/snapshot.ts";
import { overlayTree } from "../../git/trees.ts";
import { isRecordPath } from "../../store/layout.ts";
import { recheckTasks } from "../chores/acceptance.ts";
import { runSessionGate } from "../chores/gates.ts";
import { sortChanges } from "../chores/inspect.ts";
import type { Session } from "../journal/session-files.ts";
import { commitTree, moveHead } from "./git-commit.ts";
import { undoRecords } from "./records-undo.ts";
import { type Share, sessionShare } from "./session-entries.ts";
import { syncIndex } from "./sync-index.ts";
import { readStamp, withStamp } from "./trailers.ts";
import { readMessage } from "./verify-commit.ts";

async function committed(
  root: string,
  state: SessionState,
  id: string,
  uncommitted: string[],
): Promise<SessionEvent> {
  await syncIndex(root, state, id);
  return {
    type: "committed",
    commit: { id, files: await changedPaths(root, `${id}^`, id), uncommitted },
  };
}

/**
 * Files that a git hook wrote and put into the commit, such as a generated one. What was there before it ran is not
 * the hook's to add, and neither is another session's work.
 */
async function addedByHooks(
  root: string,
  state: SessionState,
  parent: string,
  commit: string,
): Promise<string[]> {
  const { inspection, gate } = state.checkpoint;
  const written = new Set(
    await changedPaths(root, gate?.tree ?? inspection?.tree ?? state.pinned.tree, commit),
  );
  const isUsers = userFileTest(state);

  return (await sortChanges(root, state, parent, commit)).strays.filter(
    (path) => written.has(path) && !isUsers(path),
  );
}

/** Runs every acceptance and the gate on what the hooks left. Undefined unless all of it holds. */
async function checkAgain(
  session: Session,
  state: SessionState,
  share: Share,
): Promise<SessionEvent[] | undefined> {
  const { root } = session;
  if (share.entangled.length > 0) return undefined;
  if (state.workWithheld) return [];

  const rechecked = await recheckTasks(session, state);
  const results = rechecked.find((event) => event.type === "rechecked")?.results ?? {};
  if (tasksFailingRecheck(state, results).broken.length > 0) return undefined;

  const run = await runSessionGate(root, state, "full-gate", share.files);
  const moved = await changedPaths(root, share.now, run.tree ?? (await snapshotTree(root)));
  if (blockingFailures(state, run).length > 0 || moved.some((path) => share.entries.has(path))) {
    return undefined;
  }

  return [...rechecked, { type: "gate-ended", run }];
}

async function takeBack(
  session: Session,
  commit: string,
  to: string,
  why: string,
): Promise<SessionEvent> {
  await moveHead(session.root, commit, to, why);
  undoRecords(session);
  return { type: "tree-moved" };
}

/**
 * Holds a new commit to its trailer. Where git hooks changed files, the checks run again: the commit is then
 * restamped, or taken back if they fail. It reads all from git, so it can follow a crash.
 */
export async function afterCommit(
  session: Session,
  state: SessionState,
  parent: string,
  commit: string,
): Promise<SessionEvent[]> {
  const { root, id } = session;
  const [head, actualParent] = await Promise.all([
    resolveRevision(root, "HEAD"),
    resolveRevision(root, `${commit}^`),
  ]);
  // With another on top of it, it can no longer be changed. The push holds it to its trailer.
  if (head !== commit) {
    return [
      await committed(root, state, commit, (await sessionShare(root, state, "HEAD")).uncommitted),
    ];
  }
  // Someone committed in the moment before us, and our tree would undo their work.
  if (actualParent && actualParent !== parent) {
    return [await takeBack(session, commit, actualParent, "undo a commit that was overtaken")];
  }

  const [message, content] = await Promise.all([
    readMessage(root, commit),
    contentTree(root, commit),
  ]);
  const stamped = readStamp(message)?.tree;
  const added = await addedByHooks(root, state, parent, commit);
  const share = await sessionShare(root, state, parent, added);
  if (content === stamped && share.content === stamped) {
    return [await committed(root, state, commit, share.uncommitted)];
  }

  const adopted: SessionEvent = { type: "files-adopted", paths: added };
  const checks = await checkAgain(session, state, share);
  if (!checks) {
    return [
      adopted,
      await takeBack(session, commit, parent, "undo a commit whose hooks broke the checks"),
    ];
  }

  const records = (await diffTrees(root, parent, commit)).filter(({ path }) => isRecordPath(path));
  const entries = new Map([
    ...share.entries,
    ...records.map(({ path, after }) => [path, after] as const),
  ]);
  const gate = checks.find((event) => event.type === "gate-ended")?.run ?? null;
  const stamp = {
    tree: share.content,
    gate,
    accepted: acceptedChecks(state, gate),
    uncommitted: share.uncommitted.length,
  };

  const restamped = await commitTree(
    root,
    await overlayTree(root, parent, entries),
    parent,
    withStamp(message, id, stamp),
  );
  await moveHead(root, commit, restamped, "restamp after git hooks changed files");

  return [adopted, ...checks, await committed(root, state, restamped, share.uncommitted)];
}
