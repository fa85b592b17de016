import { copyFileSync, existsSync, mkdtempSync, rmSync, statSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { type GitOptions, git } from "./git.ts";

/**
 * Runs `work` with git pointed at an empty index of its own, so that the user's is never touched.
 */
export async function withScratchIndex<T>(
  work: (index: GitOptions, file: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "wavegate-index-"));
  const file = join(folder, "index");
  try {
    return await work({ env: { GIT_INDEX_FILE: file } }, file);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function indexFile(root: string): Promise<string> {
  const usual = join(root, ".git", "index");
  // Starting git costs more than the copy, so ask it only where the index may be elsewhere, as in a
  // linked worktree.
  if (existsSync(usual)) return usual;
  return resolve(root, await git(root, ["rev-parse", "--git-path", "index"]));
}

/**
 * Like `withScratchIndex`, starting from a copy of the user's index, whose cached file times spare
 * git the hashing.
 */
export async function withIndexCopy<T>(
  root: string,
  work: (index: GitOptions, file: string) => Promise<T>,
): Promise<T> {
  const real = await indexFile(root);
  return withScratchIndex((index, file) => {
    const stat = statSync(real, { throwIfNoEntry: false });
    if (stat) {
      copyFileSync(real, file);
      // Git rehashes any file that is as new as the index, since its cached time proves nothing.
      // The copy keeps the index's time so that such edits are still seen.
      utimesSync(file, stat.atime, Math.floor(stat.mtimeMs / 1000));
    }
    return work(index, file);
  });
}
