import { lstatSync } from "node:fs";
import { join } from "node:path";
import { listSome } from "../text/phrases.ts";
import { type GitOptions, gitFields } from "./git.ts";
import { isSandboxPlaceholder } from "./placeholders.ts";

const LIMIT_MB = 50;

/** Whether a file is too large to copy into `.git`, unless git tracks it already. */
export function isLargeFile(root: string, path: string): boolean {
  try {
    const entry = lstatSync(join(root, path));
    return entry.isFile() && entry.size > LIMIT_MB * 1024 * 1024;
  } catch {
    return false;
  }
}

/** With a sandbox's placeholders, which `untrackedPaths` leaves out. */
export const allUntrackedPaths = (root: string, index?: GitOptions): Promise<string[]> =>
  gitFields(root, ["ls-files", "-z", "--others", "--exclude-standard"], index);

export async function untrackedPaths(root: string, index?: GitOptions): Promise<string[]> {
  return (await allUntrackedPaths(root, index)).filter((path) => !isSandboxPlaceholder(root, path));
}

/** The untracked files that snapshots leave out for their size. */
export async function largeUntrackedFiles(root: string): Promise<string[]> {
  return (await untrackedPaths(root)).filter((path) => isLargeFile(root, path));
}

export function largeFileNotices(paths: readonly string[]): string[] {
  if (paths.length === 0) return [];
  return [
    `Untracked files over ${LIMIT_MB} MB are in no snapshot, and are never committed, parked or deleted: ${listSome(paths)}. Use \`git add\` to include one.`,
  ];
}
