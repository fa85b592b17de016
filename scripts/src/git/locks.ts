import { rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { WavegateError } from "../errors/wavegate-error.ts";
import { isGitRunningIn } from "../process/git-running.ts";
import { git } from "./git.ts";

/**
 * A younger lock is never removed: an editor with git built in holds one briefly, with no git
 * process to show for it.
 */
const SETTLE_MS = 2000;
const WAIT_MS = 4000;

async function lockFiles(root: string, names: readonly string[]): Promise<string[]> {
  const usual = join(root, ".git");
  if (statSync(usual, { throwIfNoEntry: false })?.isDirectory()) {
    return names.map((name) => join(usual, `${name}.lock`));
  }
  const paths = await git(root, ["rev-parse", ...names.flatMap((name) => ["--git-path", name])]);
  return paths.split(/\r?\n/).map((path) => resolve(root, `${path}.lock`));
}

async function freeLock(root: string, file: string): Promise<void> {
  const deadline = Date.now() + WAIT_MS;
  const modifiedAt = (): number | undefined => statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  for (let modified = modifiedAt(); modified !== undefined; modified = modifiedAt()) {
    const isOld = Date.now() - modified > SETTLE_MS;
    // Looking for git takes time, in which another process may have taken the lock anew.
    const isStale = isOld && !(await isGitRunningIn(root)) && modifiedAt() === modified;
    if (isStale) {
      rmSync(file, { force: true });
    } else if (Date.now() > deadline) {
      throw new WavegateError("git-locked", `${file} exists, and git may still be using it.`, {
        hint: "Let that git command finish; it may be waiting in an editor. If none is running, delete the file. Then run the same command again.",
      });
    } else {
      await sleep(100);
    }
  }
}

/**
 * Waits for git's locks on files such as `index` or `refs/heads/main`, and removes those that a
 * killed git left.
 */
export async function freeGitLocks(root: string, names: readonly string[]): Promise<void> {
  for (const file of await lockFiles(root, names)) await freeLock(root, file);
}

export async function updateRef(root: string, ref: string, commit: string): Promise<void> {
  await freeGitLocks(root, [ref]);
  await git(root, ["update-ref", ref, commit]);
}
