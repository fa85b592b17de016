import { join } from "node:path";
import { resolveTarget } from "../../scope/resolve-target.ts";
import { isUnresolved } from "../marks.ts";
import { isFolder, readTextOrEmpty } from "../on-disk.ts";
import { locate } from "../paths.ts";
import { gitOptions } from "../shell/git-options.ts";
import type { GitCommand } from "../shell/git-command.ts";
import { isScratchPath } from "../temp-paths.ts";
import type { GuardContext } from "../types.ts";
import { commonGitFolder } from "./repo.ts";

/**
 * Whether a git command acts on nothing but a repository in a temp folder. A worktree there shares
 * the branches of the repository that it belongs to, and a push reaches its remote.
 */
export function staysInTempRepo(git: GitCommand, { root, home }: GuardContext): boolean {
  const isScratch = (path: string): boolean => isScratchPath(resolveTarget(path), root, home);
  if (isUnresolved(git.cwd) || !isFolder(git.cwd) || !isScratch(git.cwd)) return false;

  const common = commonGitFolder(resolveTarget(git.cwd)) ?? git.cwd;
  if (!isScratch(common)) return false;
  if (git.subcommand !== "push") return true;

  const config = readTextOrEmpty(join(common, "config"));
  const urls = [...config.matchAll(/^\s*(?:push)?url\s*=\s*(.+)$/gim)].map(([, url = ""]) => url);
  const [remote = "origin"] = gitOptions(git).operands;
  const targets = config.includes(`[remote "${remote}"]`) ? urls : [remote];
  return targets.every((url) => {
    const path = locate(git.cwd, url.replace(/^file:\/\//, ""));
    return isFolder(path) && isScratch(path);
  });
}
