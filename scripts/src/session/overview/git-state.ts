import { gitFields, gitLines } from "../../git/git.ts";
import { isSandboxPlaceholder } from "../../git/placeholders.ts";
import { type BranchAge, mergedBranches, otherBranches } from "../../git/side-branches.ts";
import { isRecordPath } from "../../store/layout.ts";
import type { DateLike } from "../../text/days.ts";
import { clip } from "../../text/phrases.ts";

export interface GitState {
  /** null on a detached HEAD. */
  branch: string | null;
  default_branch: string | null;
  upstream: string | null;
  /** Against the upstream as it was last fetched. */
  ahead: number;
  behind: number;
  dirty_count: number;
  dirty: string[];
  stashes: number;
  /** Newest first, each as "<short id> <date> <subject>". */
  recent_commits: string[];
  /** Oldest first. */
  stale_branches: BranchAge[];
  merged_branches: string[];
}

interface Options {
  recentCommits: number;
  staleBranchDays: number;
  now: DateLike;
}

const MAX_LISTED = 20;
/** The fields before the path in each kind of line of `git status --porcelain=v2`. */
const FIELDS_BEFORE_PATH: Record<string, number> = { "1": 8, u: 10, "?": 1 };

async function readStatus(
  root: string,
): Promise<{ header: (name: string) => string | undefined; dirty: string[] }> {
  const args = [
    "status",
    "--porcelain=v2",
    "--branch",
    "-z",
    "--no-renames",
    "--untracked-files=all",
  ];

  const entries = await gitFields(root, args);
  const dirty = new Set<string>();
  for (const entry of entries) {
    if (entry.startsWith("? ") && isSandboxPlaceholder(root, entry.slice(2))) continue;
    const skipped = FIELDS_BEFORE_PATH[entry.charAt(0)];
    if (skipped !== undefined) dirty.add(entry.split(" ").slice(skipped).join(" "));
  }

  return {
    header(name) {
      const prefix = `# ${name} `;
      return entries.find((entry) => entry.startsWith(prefix))?.slice(prefix.length);
    },
    dirty: [...dirty].filter((path) => !isRecordPath(path)),
  };
}

/** Where the repository stands, without touching the network. */
export async function readGitState(
  root: string,
  { recentCommits, staleBranchDays, now }: Options,
): Promise<GitState> {
  const [{ header, dirty }, stashes, commits, branches, { trunk, merged }] = await Promise.all([
    readStatus(root),
    gitLines(root, ["stash", "list", "--format=%h"]),
    gitLines(root, [
      "log",
      `--max-count=${Math.max(0, recentCommits)}`,
      "--no-show-signature",
      "--format=%h %cs %s",
    ]),
    otherBranches(root, now),
    mergedBranches(root),
  ]);

  const branch = header("branch.head") === "(detached)" ? null : (header("branch.head") ?? null);
  const [ahead = 0, behind = 0] = (header("branch.ab")?.match(/\d+/g) ?? []).map(Number);
  const isSideBranch = (name: string): boolean => name !== branch && name !== trunk;
  const stale = branches.filter(
    ({ name, age_days }) => isSideBranch(name) && age_days > staleBranchDays,
  );

  return {
    branch,
    default_branch: trunk ?? null,
    upstream: header("branch.upstream") ?? null,
    ahead,
    behind,
    dirty_count: dirty.length,
    dirty: dirty.slice(0, MAX_LISTED),
    stashes: stashes.length,
    recent_commits: commits.map((line) => clip(line, 100)),
    stale_branches: stale.slice(0, MAX_LISTED),
    merged_branches: merged.filter(isSideBranch).slice(0, MAX_LISTED),
  };
}
