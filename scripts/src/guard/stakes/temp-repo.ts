import { join } from "node:path";
import { resolveTarget } from "../../scope/resolve-target.ts";
import { isUnresolved } from "../marks.ts";
import { isFolder, readTextOrEmpty } from "../on-disk.ts";
import { locate } from "../paths.ts";
import type { GitCommand } from "../shell/git-command.ts";
import { gitOptions } from "../shell/git-options.ts";
import { isScratchPath } from "../temp-paths.ts";
import { commonGitFolder } from "./repo.ts";
import type { Scene } from "./scene.ts";

/** Where a push may go: the remotes that the repository has, and those that the command adds. */
function pushTargets({ earlier }: Scene, git: GitCommand, config: string): string[] {
  const [remote = "origin"] = gitOptions(git).operands;
  if (/[/:]/.test(remote)) return [remote];

  const urls = [...config.matchAll(/^\s*(?:push)?url\s*=\s*(.+)$/gim)].map(([, url = ""]) => url);
  return [...urls, ...earlier.remotes];
}

/**
 * Whether a git command acts on nothing but a repository in a temp folder. A worktree there shares
 * the branches of the repository that it belongs to, and a push reaches its remote.
 */
export function staysInTempRepo(scene: Scene, git: GitCommand): boolean {
  const { context, earlier } = scene;
  const isScratch = (path: string): boolean =>
    !isUnresolved(path) && isScratchPath(resolveTarget(path), context.root, context.home);
  if (!isScratch(git.cwd) || !earlier.hasFolder(git.cwd)) return false;
  if (!isFolder(git.cwd) && earlier.mayHaveLinked) return false;

  const common = commonGitFolder(resolveTarget(git.cwd)) ?? git.cwd;
  if (!isScratch(common)) return false;
  if (git.subcommand !== "push") return true;

  const targets = pushTargets(scene, git, readTextOrEmpty(join(common, "config"))).map((url) =>
    url.replace(/^file:\/\//, ""),
  );
  return (
    targets.length > 0 &&
    targets.every((url) => !/^[^/]{2,}:/.test(url) && isScratch(locate(git.cwd, url)))
  );
}
