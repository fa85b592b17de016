import { cpSync, existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { git, gitFields, gitIfAny, tryGit } from "../../git/git.ts";
import { resolveRevision } from "../../git/refs.ts";
import { readIfPresent } from "../../store/files.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject, parseObject } from "../../store/json-values.ts";
import type { HookContext } from "../context.ts";
import { type HookOutput, type Payload, textOf } from "../payload.ts";
import { claimWorktree } from "../worktrees.ts";

// Once a WorktreeCreate hook is declared, the host makes no worktrees itself. So the worktrees that
// are not for a Wavegate task are made here, as the host would have made them.

const FETCH_TIMEOUT_MS = 5000;

/** The user's Claude Code settings, highest precedence first. */
function hostSettings(root: string): JsonObject[] {
  const own = process.env.CLAUDE_CONFIG_DIR || join(homedir(), ".claude");
  const files = [
    join(root, ".claude", "settings.local.json"),
    join(root, ".claude", "settings.json"),
    join(own, "settings.json"),
  ];
  return files.map((file) => parseObject(readIfPresent(file) ?? "") ?? {});
}

/** The revisions that a new worktree may start from, best first. `pr-12` names a pull request. */
async function baseCandidates(
  root: string,
  name: string,
  settings: JsonObject[],
): Promise<string[]> {
  const pullRequest = /^pr-(\d+)$/.exec(name)?.[1];
  if (pullRequest) {
    const fetch = ["fetch", "origin", `pull/${pullRequest}/head`];
    const fetched = await gitIfAny(root, fetch, { timeoutMs: FETCH_TIMEOUT_MS });
    if (fetched !== undefined) return ["FETCH_HEAD"];
  }

  const baseRef = settings
    .map(({ worktree }) => isObject(worktree) && worktree.baseRef)
    .find(Boolean);
  return baseRef === "head" ? [] : ["origin/HEAD", "origin/main", "origin/master"];
}

async function baseOf(root: string, name: string, settings: JsonObject[]): Promise<string> {
  for (const revision of await baseCandidates(root, name, settings)) {
    const commit = await resolveRevision(root, revision);
    if (commit) return commit;
  }

  return "HEAD";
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
  const settings = hostSettings(root);
  // A hook of the user's own answers instead.
  if (settings.some(({ hooks }) => isObject(hooks) && hooks.WorktreeCreate)) return undefined;

  const folder = name.replace(/[^\w.-]|^\./g, "+");
  const path = join(root, ".claude", "worktrees", folder);
  const branch = `worktree-${folder}`;
  if (existsSync(join(path, ".git"))) return path;

  const branchExists = await resolveRevision(root, `refs/heads/${branch}`);
  const target = branchExists
    ? [path, branch]
    : ["--no-track", "-b", branch, path, await baseOf(root, name, settings)];
  await git(root, ["worktree", "add", "--quiet", ...target]);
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

/**
 * Removes a worktree that was made the host's way, unless it holds changes or commits of its own.
 */
export async function removeUnusedHostWorktree(root: string, path: string): Promise<undefined> {
  if (dirname(path) !== join(root, ".claude", "worktrees")) return;

  const branch = `worktree-${basename(path)}`;
  const ownCommits = await gitIfAny(path, [
    "rev-list",
    "--count",
    "HEAD",
    branch,
    "--not",
    `--exclude=${branch}`,
    "--branches",
    "--remotes",
  ]);

  if (ownCommits !== "0") return;

  // Git itself refuses to remove a worktree that has changes.
  const { exitCode } = await tryGit(root, ["worktree", "remove", path]);
  if (exitCode === 0) await tryGit(root, ["branch", "-D", branch]);
}

export function onWorktreeRemove({ raw }: Payload, { root }: HookContext): Promise<HookOutput> {
  return removeUnusedHostWorktree(root, textOf(raw.worktree_path));
}
