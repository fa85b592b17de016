// The files in a task's paths that its starting tree cannot give back: those that git ignores, and
// those from which a clean filter strips something.
import { lstatSync } from "node:fs";
import { basename, join } from "node:path";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { diffTrees } from "../../git/diff.ts";
import { pathsNamedByIgnoreRules } from "../../git/entries.ts";
import { holdsDependencies } from "../../git/link-dependencies.ts";
import { type RawEntries, storeRawFiles, strippedFiles } from "../../git/raw-files.ts";
import { resolveRevision } from "../../git/refs.ts";
import { overlayTree } from "../../git/trees.ts";
import { isRegenerable } from "../../guard/rules/regenerable.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { mayHoldScopedPath, scopeMatcher } from "../../scope/in-scope.ts";
import { listFilesUnder } from "../../store/files.ts";
import { isRecordPath } from "../../store/layout.ts";
import { saveSnapshot, snapshotRef } from "./snapshots.ts";

/** A broad pattern may cover an ignored data set. The smallest files, such as settings, go first. */
const MOST_FILES = 1000;
const MOST_BYTES = 50 * 1024 * 1024;

const labelOf = ({ task }: TaskState): string => `${task.id}-originals`;

export interface Originals {
  ignored: RawEntries;
  stripped: RawEntries;
}

function ignoredFilesOf(
  root: string,
  { pinned }: SessionState,
  { task }: TaskState,
  ignored: string[],
): string[] {
  const scope = compileScope(task.writes, pinned.ignoreCase);
  const context = {
    root,
    cwd: root,
    home: root,
    policy: pinned.policy,
    allowDestructive: () => false,
  };
  const isOutput = (path: string): boolean =>
    isRecordPath(path) ||
    pinned.config["worktree-exclude"].includes(basename(path)) ||
    holdsDependencies(root, path) ||
    isRegenerable(join(root, path).replace(/[\\/]$/, ""), context);

  const filesIn = (path: string): string[] => {
    if (!path.endsWith("/")) return [path];
    const mayHoldAny = mayHoldScopedPath(scope, path.slice(0, -1));
    return mayHoldAny
      ? listFilesUnder(root, (name) => name !== ".git" && name !== "node_modules", path)
      : [];
  };

  // A file that the plan names is kept whatever it looks like.
  const named = task.writes.filter((path) =>
    ignored.some((top) => path === top || (top.endsWith("/") && path.startsWith(top))),
  );
  const sizeOf = (path: string): number =>
    lstatSync(join(root, path), { throwIfNoEntry: false })?.size ?? 0;
  const matched = ignored
    .filter((path) => !isOutput(path))
    .flatMap(filesIn)
    .filter(scopeMatcher(scope))
    .map((path) => ({ path, size: sizeOf(path) }))
    .sort((a, b) => a.size - b.size)
    .slice(0, MOST_FILES);

  let bytes = 0;
  const fitting = matched.filter(({ size }) => {
    bytes += size;
    return bytes <= MOST_BYTES;
  });
  return [...new Set([...named, ...fitting.map(({ path }) => path)])];
}

export async function readOriginals(
  root: string,
  { pinned }: SessionState,
  entry: TaskState,
): Promise<Originals> {
  const originals: Originals = { ignored: new Map(), stripped: new Map() };
  const ref = snapshotRef(`${pinned.id}/${labelOf(entry)}`);
  if (!entry.start || !(await resolveRevision(root, ref))) return originals;

  for (const { path, before, after } of await diffTrees(root, entry.start.tree, ref)) {
    if (after) originals[before ? "stripped" : "ignored"].set(path, after);
  }
  return originals;
}

/** Saves the originals of tasks that are about to start from `tree`, or to go on with more paths. */
export async function saveOriginals(
  root: string,
  state: SessionState,
  entries: readonly TaskState[],
  tree: string,
): Promise<void> {
  const writers = entries.filter(({ task }) => task.writes.length > 0);
  if (writers.length === 0) return;

  const matcherOf = (writes: string[]) =>
    scopeMatcher(compileScope(writes, state.pinned.ignoreCase));
  const [ignored, stripped] = await Promise.all([
    pathsNamedByIgnoreRules(root),
    strippedFiles(root, tree, matcherOf(writers.flatMap(({ task }) => task.writes))),
  ]);

  for (const entry of writers) {
    // On a second try the files hold the task's own work, so what was saved at first stays.
    const paths = [
      ...ignoredFilesOf(root, state, entry, ignored),
      ...(entry.start ? [] : stripped.filter(matcherOf(entry.task.writes))),
    ];
    // A task that starts over has to replace what its last start saved, even with nothing.
    const startsOver = !entry.start && entry.startedAt !== null;
    if (paths.length === 0 && !startsOver) continue;

    const earlier = await readOriginals(root, state, entry);
    const originals = new Map([
      ...(await storeRawFiles(root, paths)),
      ...earlier.ignored,
      ...earlier.stripped,
    ]);
    const withOriginals = await overlayTree(root, entry.start?.tree ?? tree, originals);
    await saveSnapshot(root, state.pinned.id, labelOf(entry), withOriginals);
  }
}
