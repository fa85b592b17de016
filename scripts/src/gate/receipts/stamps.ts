import { createHash } from "node:crypto";
import { type Dirent, readdirSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";

/** Past this many files, reading their times would cost more than most checks. */
const MOST_FILES = 20_000;
/**
 * Installed dependencies, which have stamps of their own, and what tools and editors write for
 * themselves and no check reads as input.
 */
export const NO_INPUT =
  /^(node_modules|\.?venv|Pods|coverage|htmlcov|__pycache__|logs|test-results|playwright-report|\.(git|orchestrator|claude|codex|cursor|idea|vscode|husky|yarn|gradle|dart_tool|bundle|tox|nox|hypothesis|nyc_output|tap|turbo|nx|wireit|vite|terraform|direnv|DS_Store|coverage.*)|\.(\w+[-_])?cache|\.\w+cache|.*\.(log|pyc|sw[op]|tsbuildinfo|egg-info|lcov)|coverage\.\w+|junit.*\.xml)$/;

export const digest = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex");

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function direntsIn(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Changes when a file is written or replaced. Empty where there is none. */
export function stamp(file: string | undefined): string {
  const stat = file === undefined ? undefined : statOf(file);
  return stat ? `${file} ${stat.ino} ${stat.size} ${stat.mtimeMs}` : "";
}

export interface TreeStamp {
  hash: string;
  /** When the newest file in it was written. */
  newest: number;
}

/** A stamp of a file, or of all files in a folder. Undefined if there are too many to read. */
export function stampTree(path: string, { isLinked = false } = {}): TreeStamp | undefined {
  const stamps: string[] = [];
  let newest = 0;

  const visit = (at: string, mayEnter: boolean): void => {
    const stat = stamps.length > MOST_FILES ? undefined : statOf(at);
    if (stat?.isFile()) {
      // The time of the last change of status, since a copy may bring an old time of writing along.
      stamps.push(`${at} ${stat.size} ${stat.mtimeMs} ${stat.ctimeMs}`);
      newest = Math.max(newest, stat.ctimeMs);
    }
    if (!stat?.isDirectory() || !mayEnter) return;

    const entries = direntsIn(at);
    // Cargo's target folder, a virtual environment and a git worktree, under any name.
    const isForeign = entries.some(
      (entry) =>
        /^(CACHEDIR\.TAG|pyvenv\.cfg)$/.test(entry.name) ||
        (!isLinked && entry.name === ".git" && entry.isFile()),
    );
    for (const entry of isForeign ? [] : entries) {
      if (!NO_INPUT.test(entry.name)) visit(join(at, entry.name), !entry.isSymbolicLink());
    }
  };

  visit(path, true);
  if (stamps.length > MOST_FILES) return undefined;
  return { hash: stamps.length > 0 ? digest(stamps) : "", newest };
}
