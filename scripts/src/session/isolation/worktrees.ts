import { createHash } from "node:crypto";
import { existsSync, mkdirSync, realpathSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import { isSandboxEnabled } from "../../config/claude-settings.ts";
import type { Worktree } from "../../engine/worktree.ts";
import { diffTrees, type TreeChange } from "../../git/diff.ts";
import { git, tryGit } from "../../git/git.ts";
import { linkDependencies } from "../../git/link-dependencies.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { internalCommit } from "../../git/trees.ts";
import { canWriteIn } from "../../process/sandbox.ts";
import { writeAtomic } from "../../store/files.ts";
import { writeRecord } from "../../store/json-lines.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";
import { projectPointer, WORKTREE_VERSION, worktreeRecord } from "../worktree-files.ts";

/**
 * Where the project's worktrees go: outside the project, so that its test runner does not find
 * them, and outside the temp folder, which a restart may empty.
 */
export function worktreesFolder(root: string): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  const stateHome = XDG_STATE_HOME || LOCALAPPDATA || join(homedir(), ".local", "state");
  const hash = createHash("sha256").update(root).digest("hex").slice(0, 8);
  return join(stateHome, "wavegate", "worktrees", `${basename(root)}-${hash}`);
}

/** Where they go under a sandbox, which lets commands write nowhere else that lasts. */
export const innerWorktreesFolder = (root: string): string => statePath(root, "worktrees");

/** Links are removed, not followed, so the project's own dependencies are safe. */
export async function removeWorktree(root: string, path: string): Promise<void> {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  await tryGit(root, ["worktree", "remove", "--force", path]);
}

/**
 * Makes a worktree that holds `base`, uncommitted work included, with the project's dependencies
 * linked in.
 */
export async function makeWorktree(root: string, name: string, base: string): Promise<Worktree> {
  const goesOutside = !isSandboxEnabled(root) && canWriteIn(worktreesFolder(root));
  const folder = goesOutside ? worktreesFolder(root) : innerWorktreesFolder(root);
  mkdirSync(folder, { recursive: true });
  const path = join(realpathSync.native(folder), name);
  // The path can exist only if a dispatch was killed before it was recorded, so no agent has used
  // it.
  if (existsSync(path)) await removeWorktree(root, path);

  const commit = await internalCommit(root, base, "HEAD", "The session's work so far");
  // Checking out in a second step keeps the repository's post-checkout hook from running.
  const flags = ["--quiet", "--force", "--detach", "--no-checkout"];
  await git(root, ["worktree", "add", ...flags, path, commit]);
  await git(path, ["read-tree", "-u", "--reset", "HEAD"]);

  const worktree = { path, base, links: await linkDependencies(root, path) };
  ensureStateDir(path);
  writeAtomic(projectPointer(path), root);
  writeRecord(worktreeRecord(path), WORKTREE_VERSION, worktree);

  return worktree;
}

/** What has been changed in a worktree, committed there or not. */
export async function changesIn({ path, base, links }: Worktree): Promise<TreeChange[]> {
  if (!existsSync(path)) return [];
  const changes = await diffTrees(path, base, await snapshotTree(path));
  return changes.filter(
    (change) => !links.some((link) => `${change.path}/`.startsWith(`${link}/`)),
  );
}
