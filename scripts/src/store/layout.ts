import { existsSync, mkdirSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

export const POLICY_DIR = ".orchestrator/policy";
export const ISSUES_DIR = ".orchestrator/issues";
export const METRICS_DIR = ".orchestrator/metrics";
/** The baselines that pages are compared with. */
export const SCREENS_DIR = ".orchestrator/screens";
export const STATE_DIR = ".orchestrator/state";

/** Wavegate's own records. No gate checks them and no task owns them. */
export const RECORD_DIRS: readonly string[] = [ISSUES_DIR, METRICS_DIR, STATE_DIR];

export function isRecordPath(path: string): boolean {
  return path[0] === "." && RECORD_DIRS.some((dir) => path.startsWith(`${dir}/`));
}

/** The real path of the nearest folder that holds `.git`, found without starting git. */
export function findRepoRoot(from: string): string | undefined {
  for (let folder = resolve(from); ; folder = dirname(folder)) {
    if (existsSync(join(folder, ".git"))) return realpathSync.native(folder);
    if (dirname(folder) === folder) return undefined;
  }
}

/** The repository around a folder, or the folder itself outside git. */
export function findProjectRoot(from: string): string {
  return findRepoRoot(from) ?? resolve(from);
}

/**
 * A path in the state folder. Name files there `.jsonl`, `.txt` or `.log`: formatters that ignore
 * nested .gitignore files would check `.json`, `.md` and `.yaml`.
 */
export function statePath(root: string, ...parts: string[]): string {
  return join(root, STATE_DIR, ...parts);
}

/**
 * Creates a folder in the state folder. The state folder has a .gitignore that ignores everything
 * in it, so `git status` is not affected.
 */
export function ensureStateDir(root: string, ...parts: string[]): string {
  const folder = statePath(root, ...parts);
  mkdirSync(folder, { recursive: true });

  const ignore = statePath(root, ".gitignore");
  // A killed process or a full disk may have left the file empty.
  if (!statSync(ignore, { throwIfNoEntry: false })?.size) writeFileSync(ignore, "*\n");
  return folder;
}
