import type { Parked, SessionEvent } from "../../engine/events.ts";
import { tasksIn, userFileTest } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import type { TreeEntry } from "../../git/diff.ts";
import { indexEntries, treeReader } from "../../git/entries.ts";
import { isSameEntry, mergeEntry } from "../../git/merge-entry.ts";
import { restoreFiles } from "../../git/restore-files.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { freeGitLocks, updateRef } from "../../git/stale-locks.ts";
import { internalCommit, overlayTree, setIndexEntries } from "../../git/trees.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import type { Session } from "../journal/session-files.ts";
import { keepSnapshot } from "../snapshots/snapshots.ts";
import { changesOf } from "./acceptance.ts";

const byStart = (tasks: TaskState[]): TaskState[] =>
  tasks.sort((a, b) => (a.start?.entry ?? 0) - (b.start?.entry ?? 0));

/** The tree that holds a file as it would be without the task: its start, or the end of a kept task that wrote it since. */
function treeWithout(state: SessionState, entry: TaskState, path: string): string {
  const kept = tasksIn(state, "passed").flatMap(({ changed, end }) =>
    end && changed.includes(path) ? end : [],
  );
  const moments = [...kept, ...(entry.start ? [entry.start] : [])];
  return moments.sort((a, b) => b.entry - a.entry)[0]?.tree ?? state.pinned.tree;
}

/** The tree that holds a file as the task left it: the start of the next parked task that holds it, or now. */
function treeWith(later: readonly TaskState[], path: string, now: string): string {
  return (
    later.find(({ task }) => scopeMatcher(compileScope(task.writes))(path))?.start?.tree ?? now
  );
}

/** Any task may write generated files, so they count as this one's only if no kept work was done since it began. */
async function generatedBy(
  root: string,
  state: SessionState,
  entry: TaskState,
  now: string,
): Promise<string[]> {
  const writes = state.pinned.config["generated-paths"];
  const began = entry.start?.entry ?? 0;
  const mayBeAnothers = [...state.tasks.values()].some(
    ({ task, start, end, status, giveUp }) =>
      start &&
      task.writes.length > 0 &&
      !giveUp &&
      status !== "unfinished" &&
      (!end || end.entry > began),
  );
  if (writes.length === 0 || mayBeAnothers) return [];

  return changesOf(root, state, { ...entry, task: { ...entry.task, writes } }, now);
}

/** One commit whose diff is the task's work and nothing else, so that it can be cherry-picked. */
async function save(
  session: Session,
  state: SessionState,
  entry: TaskState,
  later: TaskState[],
  now: string,
): Promise<Parked | null> {
  const { root } = session;
  const read = treeReader(root);
  const before = new Map<string, TreeEntry | undefined>();
  const after = new Map<string, TreeEntry | undefined>();

  // What has appeared in a task's paths since it passed is not its work.
  const own = entry.end ? entry.changed : await changesOf(root, state, entry, now);
  for (const path of new Set([...own, ...(await generatedBy(root, state, entry, now))])) {
    const atStart = await read(treeWithout(state, entry, path), path);
    const withIt = await read(treeWith(later, path, now), path);
    const oldHead = await read(state.pinned.head, path);
    const head = await read("HEAD", path);

    // What the user has committed or pulled meanwhile is not the task's to take back.
    const isCommitted = !isSameEntry(oldHead, head) && isSameEntry(withIt, head);
    const merged = isCommitted ? head : await mergeEntry(root, oldHead, atStart, head);
    const without = merged === "conflict" ? atStart : merged;
    if (isSameEntry(without, withIt)) continue;

    before.set(path, without);
    after.set(path, withIt);
  }

  if (after.size === 0) return null;

  const { id, title } = entry.task;
  const base = await internalCommit(
    root,
    await overlayTree(root, "HEAD", before),
    "HEAD",
    `Before ${id}`,
  );

  const work = await internalCommit(
    root,
    await overlayTree(root, "HEAD", after),
    base,
    `Unfinished: ${title}`,
  );

  const ref = `refs/wavegate/parked/${session.id}/${id}${entry.lastParked ? ".again" : ""}`;
  await updateRef(root, ref, work);
  const files = [...after.keys()];
  return { ref, files, shared: files.some(userFileTest(state)) };
}

/** Puts the changes of given-up tasks on refs. It is recorded before `park` touches a file, so a crash loses nothing. */
export async function saveWork(session: Session, state: SessionState): Promise<SessionEvent[]> {
  const now = await snapshotTree(session.root);
  const unfinished = byStart(tasksIn(state, "unfinished"));
  const saved: Record<string, Parked | null> = {};
  for (const [at, entry] of unfinished.entries()) {
    saved[entry.task.id] = await save(session, state, entry, unfinished.slice(at + 1), now);
  }
  return [{ type: "work-saved", saved }];
}

/** Takes saved changes out of the working tree, and out of the index where an agent staged them. */
export async function park({ root }: Session, state: SessionState): Promise<SessionEvent[]> {
  const read = treeReader(root);
  const staged = await indexEntries(root);
  const isUsers = userFileTest(state);
  const restored = new Map<string, TreeEntry | undefined>();
  const unstaged = new Map<string, TreeEntry | undefined>();
  const now = await snapshotTree(root);
  const unsaved = new Set<string>();

  // The earliest task's view of a file is the one to go back to.
  for (const { parked } of byStart(tasksIn(state, "saved")).reverse()) {
    for (const path of parked?.files ?? []) {
      const without = await read(`${parked?.ref}^`, path);
      const withIt = await read(`${parked?.ref}`, path);
      const current = await read(now, path);
      if (!restored.has(path)) unsaved.add(path);
      if (isSameEntry(current, without) || isSameEntry(current, withIt)) unsaved.delete(path);
      restored.set(path, without);
      const committed = await read("HEAD", path);
      if (!isUsers(path) && !isSameEntry(staged(path), committed)) unstaged.set(path, committed);
    }
  }

  // After a crash, the user may have worked on in these files.
  if (unsaved.size > 0) await keepSnapshot(root, "before-parking", now);
  if (unstaged.size > 0) await freeGitLocks(root, ["index"]);
  await restoreFiles(root, restored);
  await setIndexEntries(root, unstaged);
  return [{ type: "parked" }];
}
