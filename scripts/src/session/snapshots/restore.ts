import { lstatSync } from "node:fs";
import { join } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { diffTrees, isSubmoduleEntry, type TreeChange } from "../../git/diff.ts";
import { ignoredPaths, indexEntries } from "../../git/entries.ts";
import { git } from "../../git/git.ts";
import { isLargeFile } from "../../git/large-files.ts";
import { isSameEntry } from "../../git/merge-entry.ts";
import { rawFilesBeyond } from "../../git/raw-files.ts";
import { blockedByLargeFiles, restoreFiles } from "../../git/restore-files.ts";
import { contentTree, snapshotTree } from "../../git/snapshot.ts";
import { overlayTree, withOverlay } from "../../git/trees.ts";
import { listSome } from "../../text/phrases.ts";
import { keepSnapshot, type Snapshot } from "./snapshots.ts";

export interface Difference {
  /** What has happened to each file since the snapshot. */
  files: { path: string; change: "added" | "changed" | "deleted" }[];
  patch: string;
}

export interface Restored {
  files: string[];
  /** The snapshot that undoes the restore; null where there was nothing to do. */
  backup: string | null;
}

const isUnder = (path: string, folder: string): boolean =>
  folder === "" || path === folder || path.startsWith(`${folder}/`);

const createdPaths = (changes: TreeChange[]): string[] =>
  changes.filter(({ before }) => !before).map(({ path }) => path);

/**
 * Adds to `now` the snapshot's files that git has come to ignore since. `snapshotTree` leaves those
 * out, yet a restore overwrites them, so its backup has to hold them.
 */
async function withIgnoredFiles(root: string, now: string, then: string): Promise<string> {
  const missing = createdPaths(await diffTrees(root, now, then));

  const isPresent = (path: string): boolean => {
    try {
      return !lstatSync(join(root, path)).isDirectory() && !isLargeFile(root, path);
    } catch {
      return false;
    }
  };

  const input = missing
    .filter(isPresent)
    .map((path) => `${path}\0`)
    .join("");
  if (!input) return now;

  return withOverlay(root, now, new Map(), async (index) => {
    await git(root, ["-c", "core.safecrlf=false", "update-index", "--add", "-z", "--stdin"], {
      ...index,
      input,
    });
    return git(root, ["write-tree"], index);
  });
}

/** The working tree, and the changes that would take it back to the snapshot under `paths`. */
async function planRestore(
  root: string,
  snapshot: Snapshot,
  paths: readonly string[],
): Promise<{ now: string; changes: TreeChange[] }> {
  const then = await contentTree(root, snapshot.commit);
  const now = await withIgnoredFiles(root, await snapshotTree(root), then);

  // A stash holds no untracked files, so their absence from it is no reason to delete them.
  const staged = snapshot.stash ? await indexEntries(root) : undefined;
  const differences = await diffTrees(root, now, then);
  const raw = await rawFilesBeyond(
    root,
    now,
    differences.map(({ path }) => path),
  );
  const changes = differences.filter(
    ({ path, before, after }) =>
      !(after && isSameEntry(raw.get(path), after)) &&
      (paths.length === 0 || paths.some((folder) => isUnder(path, folder))) &&
      !isSubmoduleEntry(before) &&
      !isSubmoduleEntry(after) &&
      (after || !staged || staged(path)),
  );

  return { now: raw.size > 0 ? await overlayTree(root, now, raw) : now, changes };
}

const restoredEntries = (changes: TreeChange[]): Map<string, TreeChange["after"]> =>
  new Map(changes.map(({ path, after }) => [path, after]));

/** The change leads back to the snapshot, so a file that it removes has been added since. */
function changeSinceSnapshot({ before, after }: TreeChange): "added" | "changed" | "deleted" {
  if (before && after) return "changed";
  return before ? "added" : "deleted";
}

export async function diffSnapshot(
  root: string,
  snapshot: Snapshot,
  paths: readonly string[],
): Promise<Difference> {
  const { now, changes } = await planRestore(root, snapshot, paths);
  const then = await overlayTree(root, now, restoredEntries(changes));
  return {
    files: changes.map((change) => ({ path: change.path, change: changeSinceSnapshot(change) })),
    patch: await git(root, ["-c", "core.quotepath=off", "diff-tree", "-r", "-p", then, now]),
  };
}

/**
 * Where a file is to take the place of a folder, git would delete the ignored files in it, which no
 * snapshot holds.
 */
async function refuseToLoseIgnored(root: string, changes: TreeChange[]): Promise<void> {
  const created = createdPaths(changes);
  if (created.length === 0) return;

  const ignored = await ignoredPaths(root);
  const lost = ignored.filter((path) =>
    created.some((file) => isUnder(path, file) || isUnder(file, path)),
  );
  if (lost.length === 0) return;

  throw new WavegateError(
    "in-the-way",
    `The restore would delete ignored files: ${listSome(lost)}.`,
    { hint: "Move them away, then run the same command again. Nothing was changed." },
  );
}

/**
 * Puts the working tree, or `paths` in it, back as it was. HEAD, the index and submodules stay as
 * they are.
 */
export async function restoreSnapshot(
  root: string,
  snapshot: Snapshot,
  paths: readonly string[],
): Promise<Restored> {
  const { now, changes } = await planRestore(root, snapshot, paths);
  if (changes.length === 0) return { files: [], backup: null };

  await refuseToLoseIgnored(root, changes);
  const blocked = await blockedByLargeFiles(
    root,
    changes.map(({ path }) => path),
  );
  if (blocked.size > 0) {
    throw new WavegateError(
      "in-the-way",
      `The restore would replace what is too large for a snapshot: ${listSome([...blocked])}.`,
      { hint: "Move that away, then run the same command again. Nothing was changed." },
    );
  }

  const backup = await keepSnapshot(root, "before-restore", now);
  await restoreFiles(root, restoredEntries(changes));
  return { files: changes.map(({ path }) => path), backup };
}
