import type { SessionEvent } from "../../engine/events.ts";
import { evidenceOfTasks } from "../../engine/evidence.ts";
import {
  acceptedChecks,
  blockingFailures,
  tasksFailingRecheck,
  tasksIn,
  userFileMatcher,
} from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import type { GateRun } from "../../gate/types.ts";
import { changedPaths, diffTrees } from "../../git/diff.ts";
import { resolveRevision } from "../../git/refs.ts";
import { contentTree, snapshotTree } from "../../git/snapshot.ts";
import { overlayTree } from "../../git/trees.ts";
import { isRecordPath } from "../../store/layout.ts";
import { recheckTasks } from "../chores/acceptance.ts";
import { runSessionGate } from "../chores/gates.ts";
import { classifyChanges } from "../chores/inspect.ts";
import type { Session } from "../journal/session-files.ts";
import { commitTree, moveHead } from "./git-commit.ts";
import { undoRecords } from "./records-undo.ts";
import { type SessionChanges, sessionChanges } from "./session-changes.ts";
import { syncIndex } from "./sync-index.ts";
import { parseTrailers, withTrailers } from "./trailers.ts";
import { readMessage } from "./verify-commit.ts";

async function acceptCommit(
  root: string,
  state: SessionState,
  id: string,
  uncommitted: string[],
): Promise<SessionEvent> {
  await syncIndex(root, state, id);
  const paths = (await diffTrees(root, `${id}^`, id)).map(({ path }) => path);
  const files = paths.filter((path) => !isRecordPath(path));
  return {
    type: "committed",
    commit: { id, files, records: paths.filter(isRecordPath), uncommitted },
  };
}

/**
 * Files that a git hook wrote and added to the commit, such as a generated one. A change from
 * before the hook ran does not count, and neither does the user's or another session's.
 */
async function addedByHooks(
  root: string,
  state: SessionState,
  parent: string,
  commit: string,
): Promise<string[]> {
  const { inspection, gate } = state.checkpoint;
  const checkedTree = gate?.tree ?? inspection?.tree ?? state.pinned.tree;
  const written = new Set(await changedPaths(root, checkedTree, commit));
  const isUsers = userFileMatcher(state);

  const { strays } = await classifyChanges(root, state, parent, commit);
  return strays.filter((path) => written.has(path) && !isUsers(path));
}

/** Runs every acceptance and the gate on what the git hooks left. Undefined unless all pass. */
async function rerunChecks(
  session: Session,
  state: SessionState,
  changes: SessionChanges,
): Promise<SessionEvent[] | undefined> {
  const { root } = session;
  if (changes.entangled.length > 0) return undefined;
  if (state.workWithheld) return [];

  const rechecked = await recheckTasks(session, state);
  const results = rechecked.find((event) => event.type === "rechecked")?.results ?? {};
  if (tasksFailingRecheck(state, results).broken.length > 0) return undefined;

  const run = await runSessionGate(root, state, "full-gate", changes.files);
  const moved = await changedPaths(root, changes.now, run.tree ?? (await snapshotTree(root)));
  if (blockingFailures(state, run).length > 0 || moved.some((path) => changes.entries.has(path))) {
    return undefined;
  }

  return [...rechecked, { type: "gate-ended", run }];
}

async function undoCommit(
  session: Session,
  commit: string,
  to: string,
  why: string,
): Promise<SessionEvent> {
  await moveHead(session.root, commit, to, why);
  undoRecords(session);
  return { type: "tree-moved" };
}

/** Replaces the commit with one that holds `changes` and the same records, under a new trailer. */
async function rewriteCommit(
  { root, id }: Session,
  state: SessionState,
  { commit, parent, message }: { commit: string; parent: string; message: string },
  changes: SessionChanges,
  gate: GateRun | null,
): Promise<string> {
  const entries = new Map(changes.entries);
  for (const { path, after } of await diffTrees(root, parent, commit)) {
    if (isRecordPath(path)) entries.set(path, after);
  }
  const tree = await overlayTree(root, parent, entries);

  const trailer = {
    tree: changes.content,
    gate,
    accepted: acceptedChecks(state, gate),
    uncommitted: changes.uncommitted.length,
    evidence: evidenceOfTasks(tasksIn(state, "passed")),
  };
  const rewritten = await commitTree(root, tree, parent, withTrailers(message, id, trailer));
  await moveHead(root, commit, rewritten, "restamp after git hooks changed files");
  return rewritten;
}

/**
 * Checks that a new commit holds what its trailer names. Where git hooks changed files, the checks
 * run again: the commit then gets a new trailer, or is undone if they fail. Everything is read from
 * git, so this also works after a crash.
 */
export async function afterCommit(
  session: Session,
  state: SessionState,
  parent: string,
  commit: string,
): Promise<SessionEvent[]> {
  const { root } = session;
  const [head, actualParent] = await Promise.all([
    resolveRevision(root, "HEAD"),
    resolveRevision(root, `${commit}^`),
  ]);

  // With another commit on top, ours can no longer be changed. Its trailer is checked before a
  // push.
  if (head !== commit) {
    const { uncommitted } = await sessionChanges(root, state, "HEAD");
    return [await acceptCommit(root, state, commit, uncommitted)];
  }

  // Someone else committed just before we did, and our tree would revert their work.
  if (actualParent && actualParent !== parent) {
    return [await undoCommit(session, commit, actualParent, "undo a commit that was overtaken")];
  }

  const [message, content] = await Promise.all([
    readMessage(root, commit),
    contentTree(root, commit),
  ]);
  const trailerTree = parseTrailers(message)?.tree;
  const added = await addedByHooks(root, state, parent, commit);
  const changes = await sessionChanges(root, state, parent, added);
  if (content === trailerTree && changes.content === trailerTree) {
    return [await acceptCommit(root, state, commit, changes.uncommitted)];
  }

  const adopted: SessionEvent = { type: "files-adopted", paths: added };
  const checks = await rerunChecks(session, state, changes);
  if (!checks) {
    return [
      adopted,
      await undoCommit(session, commit, parent, "undo a commit whose hooks broke the checks"),
    ];
  }

  const gate = checks.find((event) => event.type === "gate-ended")?.run ?? null;
  const rewritten = await rewriteCommit(session, state, { commit, parent, message }, changes, gate);
  return [adopted, ...checks, await acceptCommit(root, state, rewritten, changes.uncommitted)];
}
