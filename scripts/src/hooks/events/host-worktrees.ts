import { cpSync, existsSync, mkdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { dirtyPaths } from "../../git/entries.ts";
import { git, gitFields, gitIfAny, tryGit } from "../../git/git.ts";
import { linkPath } from "../../git/link-dependencies.ts";
import { currentBranch, resolveRevision } from "../../git/refs.ts";
import { unlinkAll } from "../../git/unlink-all.ts";
import { keepWorkingTree } from "../../session/snapshots/snapshots.ts";
import { listSome } from "../../text/phrases.ts";
import type { HookContext } from "../context.ts";
import { type HookOutput, type Payload, textOf } from "../payload.ts";
import { claimWorktree } from "../worktrees.ts";
import { type HostWorktreeSettings, readHostWorktreeSettings } from "./host-settings.ts";

// Once a WorktreeCreate hook is declared, the host makes no worktrees itself. So the worktrees that
// are not for a Wavegate task are made here, as the host would have made them.

const REFRESH_TIMEOUT_MS = 5000;
const REQUEST_TIMEOUT_MS = 25_000;

/** The head of a pull request on GitHub, or of a merge request on GitLab. */
async function fetchRequest(root: string, number: string): Promise<string> {
  for (const ref of [`pull/${number}/head`, `merge-requests/${number}/head`]) {
    const fetched = await gitIfAny(root, ["fetch", "origin", ref], {
      timeoutMs: REQUEST_TIMEOUT_MS,
    });
    const commit = fetched !== undefined && (await resolveRevision(root, "FETCH_HEAD"));
    if (commit) return commit;
  }

  throw new WavegateError(
    "no-request",
    `Pull or merge request ${number} could not be fetched from origin.`,
    {
      hint: `Check the number and the remote. For a plain worktree, choose a name other than pr-${number}.`,
    },
  );
}

/** Origin's default branch, brought up to date if the remote answers quickly. */
async function freshDefaultBranch(root: string): Promise<string | undefined> {
  for (const name of ["origin/HEAD", "origin/main", "origin/master"]) {
    const ref = await gitIfAny(root, [
      "rev-parse",
      "--verify",
      "--quiet",
      "--symbolic-full-name",
      name,
    ]);
    if (!ref) continue;

    const branch = ref.replace("refs/remotes/origin/", "");
    await tryGit(root, ["fetch", "--quiet", "origin", branch], { timeoutMs: REFRESH_TIMEOUT_MS });
    return resolveRevision(root, ref);
  }
  return undefined;
}

/** The commit that a new worktree starts from. The host names a pull request's worktree `pr-12`. */
async function baseOf(root: string, name: string, settings: HostWorktreeSettings): Promise<string> {
  const request = /^pr-(\d+)$/.exec(name)?.[1];
  if (request) return fetchRequest(root, request);
  return (settings.startsFromHead ? undefined : await freshDefaultBranch(root)) ?? "HEAD";
}

/** Copies the ignored files that `.worktreeinclude` lists into a new worktree. */
async function copyIncluded(root: string, path: string): Promise<void> {
  if (!existsSync(join(root, ".worktreeinclude"))) return;

  const listed = await gitFields(root, [
    "ls-files",
    "-z",
    "--others",
    "--ignored",
    "--exclude-from=.worktreeinclude",
  ]);

  const { stdout } = await tryGit(root, ["check-ignore", "-z", "--stdin"], {
    input: listed.join("\0"),
  });
  for (const file of stdout.toString().split("\0").filter(Boolean)) {
    cpSync(join(root, file), join(path, file));
  }
}

async function makeHostWorktree(root: string, name: string): Promise<string | undefined> {
  const settings = readHostWorktreeSettings(root);
  if (settings.hasOwnHook) return undefined;

  const folder = name.replace(/[^\w.-]|^\./g, "+");
  const path = join(root, ".claude", "worktrees", folder);
  const branch = `worktree-${folder}`;
  if (existsSync(join(path, ".git"))) return path;

  const branchExists = await resolveRevision(root, `refs/heads/${branch}`);
  const target = branchExists
    ? [path, branch]
    : ["--no-track", "-b", branch, path, await baseOf(root, name, settings)];
  const isSparse = settings.sparsePaths.length > 0;
  await git(root, [
    "worktree",
    "add",
    "--quiet",
    ...(isSparse ? ["--no-checkout"] : []),
    ...target,
  ]);
  if (isSparse) {
    await git(path, ["sparse-checkout", "set", "--cone", "--", ...settings.sparsePaths]);
    await git(path, ["checkout", "--quiet", "HEAD"]);
  }

  for (const linked of settings.symlinkDirectories) {
    if (!existsSync(join(root, linked)) || existsSync(join(path, linked))) continue;
    mkdirSync(dirname(join(path, linked)), { recursive: true });
    linkPath(resolve(root, linked), resolve(path, linked));
  }
  await copyIncluded(root, path);

  return path;
}

/** Answers with a path: a task's worktree, or one such as the host would have made. */
export async function onWorktreeCreate(
  { raw }: Payload,
  { root, bound }: HookContext,
): Promise<HookOutput> {
  const name = textOf(raw.name);
  const claimed = bound && name.startsWith("agent-") ? claimWorktree(bound) : undefined;
  return claimed ?? makeHostWorktree(root, name || "worktree");
}

/** The checkout that a worktree made the host's way belongs to. Undefined for any other folder. */
function checkoutOf(path: string): string | undefined {
  const root = resolve(path, "..", "..", "..");
  const isHosts = dirname(path) === join(root, ".claude", "worktrees");
  return isHosts && existsSync(join(path, ".git")) ? root : undefined;
}

const branchOf = (path: string): string => `worktree-${basename(path)}`;

/** Whether a worktree has changes, or commits that no other branch holds. */
async function holdsWork(root: string, path: string): Promise<boolean> {
  const branch = branchOf(path);
  const others = ["--not", `--exclude=${branch}`, "--branches", "--remotes"];
  const ownCommits = await gitIfAny(path, ["rev-list", "--count", "HEAD", branch, ...others]);
  const { symlinkDirectories } = readHostWorktreeSettings(root);
  const changes = (await dirtyPaths(path)).filter((file) => !symlinkDirectories.includes(file));
  return ownCommits !== "0" || changes.length > 0;
}

async function removeWithBranch(root: string, path: string): Promise<void> {
  // The branch goes only if it is the one checked out, whose commits a snapshot then holds.
  const isOnBranch = (await currentBranch(path)) === branchOf(path);
  // Git would refuse a locked worktree only after its links are gone.
  const lock = await git(path, ["rev-parse", "--git-path", "locked"]);
  if (existsSync(resolve(path, lock))) return;

  unlinkAll(path);
  await git(root, ["worktree", "remove", "--force", path]);
  await tryGit(root, ["branch", isOnBranch ? "-D" : "-d", branchOf(path)]);
}

/** Removes an agent's worktree that was made the host's way, unless it holds work. */
export async function removeUnusedHostWorktree(root: string, path: string): Promise<void> {
  if (checkoutOf(path) === root && !(await holdsWork(root, path)))
    await removeWithBranch(root, path);
}

/**
 * The user has chosen to remove a worktree, so it goes with its changes, as it would without
 * Wavegate. A snapshot keeps them. An agent's worktree is nobody's choice, and stays if it has any.
 */
export async function onWorktreeRemove({ raw }: Payload): Promise<HookOutput> {
  const path = textOf(raw.worktree_path);
  const root = checkoutOf(path);
  if (!root) return undefined;

  if (await holdsWork(root, path)) {
    if (basename(path).startsWith("agent-")) return undefined;

    const { leftOut } = await keepWorkingTree(path, `worktree ${basename(path)}`);
    if (leftOut.length > 0) {
      throw new WavegateError(
        "not-saved",
        `${path} is kept: no snapshot can hold ${listSome(leftOut)}.`,
        {
          hint: "Move that away, or remove the worktree with `git worktree remove --force`.",
        },
      );
    }
  }

  await removeWithBranch(root, path);
  return undefined;
}
