import { copyFileSync, mkdtempSync, rmSync, statSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { type GitOptions, git } from "./git.ts";

/** Runs `work` with git pointed at an empty index of its own, so that the user's is never touched. */
export async function withScratchIndex<T>(work: (index: GitOptions, file: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "wavegate-index-"));
  const file = join(folder, "index");
  try {
    return await work({ env: { GIT_INDEX_FILE: file } }, file);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Like `withScratchIndex`, starting from a copy of the user's index, whose cached file times spare git the hashing. */
export async function withIndexCopy<T>(root: string, work: (index: GitOptions) => Promise<T>): Promise<T> {
  const real = resolve(root, await git(root, ["rev-parse", "--git-path", "index"]));
  return withScratchIndex((index, file) => {
    const stat = statSync(real, { throwIfNoEntry: false });
    if (stat) {
      copyFileSync(real, file);
      // Git rehashes files as new as the index itself. A fresh time on the copy would hide such edits.
      utimesSync(file, stat.atime, Math.floor(stat.mtimeMs / 1000));
    }
    return work(index);
  });
}
