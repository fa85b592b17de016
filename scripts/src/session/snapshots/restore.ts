import { lstatSync } from "node:fs";
import { join } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { diffTrees, type TreeChange } from "../../git/diff.ts";
import { ignoredPaths, indexEntries } from "../../git/entries.ts";
import { git } from "../../git/git.ts";
import { restoreFiles } from "../../git/restore-files.ts";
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

const SUBMODULE = "160000";
const isUnder = (path: string, folder: string): boolean =>
  folder === "" || path === folder || path.startsWith(`${folder}/`);

/** Files that are in the snapshot and have since become ignored are in no `snapshotTree`, yet a restore overwrites them. */
async function withIgnoredFiles(root: string, now: string, then: string): Promise<string> {
  const missing = (await diffTrees(root, now, then)).flatMap(({ path, before }) =>
    before ? [] : path,
  );

  const isPresent = (path: string): boolean => {
    try {
      return !lstatSync(join(root, path)).isDirectory();
    } catch {
      return false;
    }
  };

  const input = missing.flatMap((path) => (isPresent(path) ? `${path}\0` : [])).join("");
  if (!input) return now;

  return withOverlay(root, now, new Map(), async (index) => {
    await git(root, ["-c", "core.safecrlf=false", "update-index", "--add", "-z", "--stdin"], {
      ...index,
      input,
    });
    return git(root, ["write-tree"], index);
  });
}

/** The working tree, and what would take it back to the snapshot under `paths`. */
async function wayBack(
  root: string,
  snapshot: Snapshot,
  paths: readonly string[],
): Promise<{ now: string; changes: TreeChange[] }> {
  const then = await contentTree(root, snapshot.commit);
  const now = await withIgnoredFiles(root, await snapshotTree(root), then);
  // A stash says nothing of untracked files, so their absence from it is no reason to delete them.
  const staged = snapshot.stash ? await indexEntries(root) : undefined;
  const changes = (await diffTrees(root, now, then)).filter(
    ({ path, before, after }) =>
      (paths.length === 0 || paths.some((folder) => isUnder(path, folder))) &&
      before?.mode !== SUBMODULE &&
      after?.mode !== SUBMODULE &&
      (after || !staged || staged(path)),
  );

  return { now, changes };
}

const targets = (changes: TreeChange[]): Map<string, TreeChange["after"]> =>
  new Map(changes.map(({ path, after }) => [path, after]));

export async function diffSnapshot(
  root: string,
  snapshot: Snapshot,
  paths: readonly string[],
): Promise<Difference> {
  const { now, changes } = await wayBack(root, snapshot, paths);
  const then = await overlayTree(root, now, targets(changes));
  return {
    files: changes.map(({ path, before, after }) => ({
      path,
      change: before && after ? "changed" : before ? "added" : "deleted",
    })),
    patch: await git(root, ["-c", "core.quotepath=off", "diff-tree", "-r", "-p", then, now]),
  };
}

/** Where a file is to take the place of a folder, git would delete the ignored files in it, which no snapshot holds. */
async function refuseToLoseIgnored(root: string, changes: TreeChange[]): Promise<void> {
  const created = changes.flatMap(({ path, before }) => (before ? [] : path));
  if (created.length === 0) return;

  const ignored = await ignoredPaths(root);
  const lost = ignored.filter((path) =>
    created.some((file) => isUnder(path, file) || isUnder(file, path)),
  );
  if (lost.length === 0) return;

  throw new WavegateError(
    "in-the-way",
    `The restore would delete ignored files: ${listSome(lost)}.`,
    {
      hint: "Move them away, then run the same command again. Nothing was changed.",
    },
  );
}

/** Puts the working tree, or `paths` in it, back as it was. HEAD, the index and submodules stay as they are. */
export async function restoreSnapshot(
  root: string,
  snapshot: Snapshot,
  paths: readonly string[],
): Promise<Restored> {
  const { now, changes } = await wayBack(root, snapshot, paths);
  if (changes.length === 0) return { files: [], backup: null };
  await refuseToLoseIgnored(root, changes);
  const backup = await keepSnapshot(root, "before-restore", now);
  await restoreFiles(root, targets(changes));
  return { files: changes.map(({ path }) => path), backup };
}
