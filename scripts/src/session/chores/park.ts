import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Parked, SessionEvent } from "../../engine/events.ts";
import { allTasks, tasksIn, userFileMatcher } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import type { TreeEntry } from "../../git/diff.ts";
import { indexEntries, treeReader } from "../../git/entries.ts";
import { freeGitLocks, updateRef } from "../../git/locks.ts";
import { isSameEntry, mergeEntry } from "../../git/merge-entry.ts";
import {
  type RawEntries,
  rawFilesBeyond,
  storeRawFiles,
  writeRawFiles,
} from "../../git/raw-files.ts";
import { blockedByLargeFiles, restoreFiles } from "../../git/restore-files.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { internalCommit, overlayTree, setIndexEntries } from "../../git/trees.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import type { Session } from "../journal/session-files.ts";
import { readOriginals } from "../snapshots/originals.ts";
import { keepSnapshot } from "../snapshots/snapshots.ts";
import { filesChangedByTask } from "./acceptance.ts";

const byStart = (tasks: TaskState[]): TaskState[] =>
  tasks.sort((a, b) => (a.start?.entry ?? 0) - (b.start?.entry ?? 0));

/**
 * The tree that holds a file as it would be without the task: the task's start or, if later, the
 * end of a passed task that changed the file.
 */
function treeWithout(state: SessionState, entry: TaskState, path: string): string {
  const candidates = tasksIn(state, "passed")
    .filter(({ changed }) => changed.includes(path))
    .map(({ end }) => end)
    .concat(entry.start)
    .filter((candidate) => candidate !== null);
  const [latest] = candidates.sort((a, b) => b.entry - a.entry);
  return latest?.tree ?? state.pinned.tree;
}

/**
 * The tree that holds a file as the task left it: the start of the next task being parked that may
 * write the file, or else the current tree.
 */
function treeWith(later: readonly TaskState[], path: string, now: string): string {
  const nextWriter = later.find(({ task }) => scopeMatcher(compileScope(task.writes))(path));
  return nextWriter?.start?.tree ?? now;
}

/**
 * The generated files that count as this task's changes. Any task may write them, so they count
 * only if no task whose work is kept has run since this one began.
 */
async function generatedBy(
  root: string,
  state: SessionState,
  entry: TaskState,
  now: string,
): Promise<string[]> {
  const writes = state.pinned.config["generated-paths"];
  const began = entry.start?.entry ?? 0;
  const keptTaskRanSince = allTasks(state).some(
    ({ task, start, end, status, giveUp }) =>
      start &&
      task.writes.length > 0 &&
      !giveUp &&
      status !== "unfinished" &&
      (!end || end.entry > began),
  );
  if (writes.length === 0 || keptTaskRanSince) return [];

  return filesChangedByTask(root, state, { ...entry, task: { ...entry.task, writes } }, now);
}

type FileEntries = Map<string, TreeEntry | undefined>;

/** Each file that the task changed, as it would be without the task and as the task left it. */
async function diffOfTask(
  root: string,
  state: SessionState,
  entry: TaskState,
  later: TaskState[],
  now: string,
): Promise<{ before: FileEntries; after: FileEntries }> {
  const read = treeReader(root);
  const before: FileEntries = new Map();
  const after: FileEntries = new Map();

  // If the task had passed, what has changed in its paths since then is not its work.
  const own = entry.end ? entry.changed : await filesChangedByTask(root, state, entry, now);
  const changed = new Set([...own, ...(await generatedBy(root, state, entry, now))]);
  const unsaved = await blockedByLargeFiles(root, changed);
  const raw = await rawFilesBeyond(root, now, [...changed]);

  for (const path of changed) {
    if (unsaved.has(path)) continue;

    const atStart = await read(treeWithout(state, entry, path), path);
    const tree = treeWith(later, path, now);
    const withTask = await read(tree, path);
    const oldHead = await read(state.pinned.head, path);
    const head = await read("HEAD", path);

    // What the user has committed or pulled meanwhile has to stay when the task's work is removed.
    const isCommitted = !isSameEntry(oldHead, head) && isSameEntry(withTask, head);
    const merged = isCommitted ? head : await mergeEntry(root, oldHead, atStart, head);
    const withoutTask = merged === "conflict" ? atStart : merged;
    if (isSameEntry(withoutTask, withTask)) continue;

    before.set(path, withoutTask);
    after.set(path, (withTask && tree === now && raw.get(path)) || withTask);
  }

  return { before, after };
}

/** The ignored files that the task changed or deleted, unless a task that is kept came after it. */
async function ignoredFilesChanged(
  root: string,
  state: SessionState,
  entry: TaskState,
): Promise<{ before: FileEntries; after: FileEntries }> {
  const { ignored } = await readOriginals(root, state, entry);
  const current = await storeRawFiles(root, [...ignored.keys()]);
  const keptLater = tasksIn(state, "passed").filter(
    ({ start }) => (start?.entry ?? 0) > (entry.start?.entry ?? 0),
  );
  const isKept = scopeMatcher(compileScope(keptLater.flatMap(({ task }) => task.writes)));
  // What is there but could not be stored, such as a file that has grown too large, stays.
  const isChanged = (path: string, id: string): boolean =>
    current.has(path) ? current.get(path)?.id !== id : !existsSync(join(root, path));

  const before = new Map(
    [...ignored].filter(([path, { id }]) => isChanged(path, id) && !isKept(path)),
  );
  return { before, after: new Map([...before.keys()].map((path) => [path, current.get(path)])) };
}

/**
 * Saves a task's work on a ref, as one commit that holds nothing else and so can be cherry-picked.
 */
async function saveTaskWork(
  session: Session,
  state: SessionState,
  entry: TaskState,
  later: TaskState[],
  now: string,
): Promise<Parked | null> {
  const { root } = session;
  const inGit = await diffOfTask(root, state, entry, later, now);
  const ignored = await ignoredFilesChanged(root, state, entry);
  const before = new Map([...inGit.before, ...ignored.before]);
  const after = new Map([...inGit.after, ...ignored.after]);
  if (after.size === 0) return null;

  const { id, title } = entry.task;
  const baseTree = await overlayTree(root, "HEAD", before);
  const base = await internalCommit(root, baseTree, "HEAD", `Before ${id}`);
  const workTree = await overlayTree(root, "HEAD", after);
  const work = await internalCommit(root, workTree, base, `Unfinished: ${title}`);

  const ref = `refs/wavegate/parked/${session.id}/${id}${entry.lastParked ? ".again" : ""}`;
  await updateRef(root, ref, work);

  const files = [...after.keys()];
  return { ref, files, shared: ignored.after.size > 0 || files.some(userFileMatcher(state)) };
}

/**
 * Puts the changes of unfinished tasks on refs. The result is recorded before `park` touches a
 * file, so a crash loses nothing.
 */
export async function saveWork(session: Session, state: SessionState): Promise<SessionEvent[]> {
  const now = await snapshotTree(session.root);
  const unfinished = byStart(tasksIn(state, "unfinished"));
  const saved: Record<string, Parked | null> = {};
  for (const [at, entry] of unfinished.entries()) {
    saved[entry.task.id] = await saveTaskWork(session, state, entry, unfinished.slice(at + 1), now);
  }
  return [{ type: "work-saved", saved }];
}

/** Takes saved changes out of the working tree, and out of the index where an agent staged them. */
export async function park({ root }: Session, state: SessionState): Promise<SessionEvent[]> {
  const read = treeReader(root);
  const staged = await indexEntries(root);
  const isUsers = userFileMatcher(state);
  const restored: FileEntries = new Map();
  const unstaged: FileEntries = new Map();
  const now = await snapshotTree(root);
  const unsaved = new Set<string>();
  const saved = byStart(tasksIn(state, "saved"));
  const raw = await rawFilesBeyond(
    root,
    now,
    saved.flatMap(({ parked }) => parked?.files ?? []),
  );
  const rawOriginals: RawEntries = new Map();

  // Latest task first, so that a file which several changed ends as it was before the earliest.
  for (const entry of saved.reverse()) {
    const { parked, start } = entry;
    const { ignored, stripped } = await readOriginals(root, state, entry);
    for (const path of parked?.files ?? []) {
      const withoutTask = await read(`${parked?.ref}^`, path);
      const withTask = await read(`${parked?.ref}`, path);
      const current = raw.get(path) ?? (await read(now, path));

      if (!restored.has(path)) unsaved.add(path);
      if (isSameEntry(current, withoutTask) || isSameEntry(current, withTask)) unsaved.delete(path);
      restored.set(path, withoutTask);

      // The bytes from the task's start are right only if the file goes back to that very version.
      const isAsAtStart = start && isSameEntry(withoutTask, await read(start.tree, path));
      const original = ignored.get(path) ?? (isAsAtStart ? stripped.get(path) : undefined);
      if (original) rawOriginals.set(path, original);
      else rawOriginals.delete(path);

      const committed = await read("HEAD", path);
      if (!isUsers(path) && !isSameEntry(staged(path), committed)) unstaged.set(path, committed);
    }
  }

  // A file that matches neither saved version was edited since, say by the user after a crash.
  if (unsaved.size > 0)
    await keepSnapshot(root, "before-parking", await overlayTree(root, now, raw));

  if (unstaged.size > 0) await freeGitLocks(root, ["index"]);
  await restoreFiles(root, new Map([...restored].filter(([path]) => !rawOriginals.has(path))));
  await writeRawFiles(root, rawOriginals);
  await setIndexEntries(root, unstaged);
  return [{ type: "parked" }];
}
