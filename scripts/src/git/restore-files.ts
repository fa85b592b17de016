import { lstatSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { git } from "./git.ts";
import { largeUntrackedFiles } from "./large-files.ts";
import { withScratchIndex } from "./scratch-index.ts";
import { type Entries, setIndexEntries } from "./trees.ts";

function removeWithEmptyFolders(root: string, path: string): void {
  try {
    // A folder in a file's place is a nested repository, or has been restored already.
    if (lstatSync(join(root, path)).isDirectory()) return;
    rmSync(join(root, path));
    for (let folder = dirname(path); folder !== "."; folder = dirname(folder)) {
      rmdirSync(join(root, folder));
    }
  } catch (cause) {
    if (!/ENOENT|ENOTDIR|ENOTEMPTY|EEXIST/.test(String(cause))) throw cause;
  }
}

/** The paths whose restoring would destroy a file that is too large for any snapshot. */
export async function blockedByLargeFiles(
  root: string,
  paths: Iterable<string>,
): Promise<Set<string>> {
  const large = await largeUntrackedFiles(root);
  const isInTheWay = (path: string): boolean =>
    large.some((file) => `${file}/`.startsWith(`${path}/`) || path.startsWith(`${file}/`));
  return new Set([...paths].filter(isInTheWay));
}

/**
 * Writes entries into the working tree, except over a file that no snapshot holds. The index is not
 * touched.
 */
export async function restoreFiles(root: string, wanted: Entries): Promise<void> {
  if (wanted.size === 0) return;

  const blocked = await blockedByLargeFiles(root, wanted.keys());
  const entries = new Map([...wanted].filter(([path]) => !blocked.has(path)));
  for (const [path, entry] of entries) if (!entry) removeWithEmptyFolders(root, path);
  await withScratchIndex(async (index) => {
    await setIndexEntries(root, entries, index);
    await git(root, ["checkout-index", "--all", "--force"], index);
  });
}
