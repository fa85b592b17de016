import { lstatSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { git } from "./git.ts";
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

/** Writes entries into the working tree. The index is not touched. */
export async function restoreFiles(root: string, entries: Entries): Promise<void> {
  for (const [path, entry] of entries) if (!entry) removeWithEmptyFolders(root, path);
  await withScratchIndex(async (index) => {
    await setIndexEntries(root, entries, index);
    await git(root, ["checkout-index", "--all", "--force"], index);
  });
}
