// Reads branches from the files in .git, since the usual path starts no process.
import { resolve } from "node:path";
import { findRepoRoot } from "../store/layout.ts";
import { isUnresolved } from "./marks.ts";
import { readTextOrEmpty } from "./on-disk.ts";

export function gitFolder(cwd: string): string | undefined {
  const root = isUnresolved(cwd) ? undefined : findRepoRoot(cwd);
  if (!root) return undefined;

  // In a linked worktree or a submodule, .git is a file that points to the real folder.
  const linked = /^gitdir: (.+)/.exec(readTextOrEmpty(root, ".git"))?.[1];
  return resolve(root, linked ?? ".git");
}

export function branchInHeadFile(cwd: string): string | undefined {
  const folder = gitFolder(cwd);
  return folder && /^ref: refs\/heads\/(.+)/.exec(readTextOrEmpty(folder, "HEAD"))?.[1];
}

/** Whether a branch or tag has this name, in which case `git checkout` prefers it to a path. */
export function isRefName(name: string, cwd: string): boolean {
  const folder = gitFolder(cwd);
  if (!folder) return false;

  const common = resolve(folder, readTextOrEmpty(folder, "commondir"));
  const packed = `${readTextOrEmpty(common, "packed-refs")}\n`;
  return [
    `refs/heads/${name}`,
    `refs/tags/${name}`,
    `refs/remotes/${name}`,
    `refs/remotes/origin/${name}`,
  ].some((ref) => packed.includes(` ${ref}\n`) || readTextOrEmpty(common, ref) !== "");
}
