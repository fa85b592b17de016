import { existsSync, lstatSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { join, posix } from "node:path";
import { applyChange, type Change, decideChange, obstacle } from "../../bootstrap/changes.ts";
import { contentHash } from "../../bootstrap/lock.ts";
import { detectStyle } from "../../bootstrap/style.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { readUserFile, writeAtomic } from "../../store/files.ts";
import { refuseNewer } from "../../store/json-lines.ts";
import { isObject, parseObject } from "../../store/json-values.ts";

const LOCK_VERSION = 1;

/** Where an editor's files go. Paths are relative to `root`, with forward slashes. */
export interface InstallTarget {
  root: string;
  /**
   * The lock file. It holds a hash of each file as Wavegate wrote it, which shows whether the user
   * has edited it since.
   */
  lock: string;
  /**
   * Every file that Wavegate installs starts with one of these. A lock file may come with a cloned
   * repository, so its other paths are ignored.
   */
  prefixes: string[];
}

export interface FileResult {
  path: string;
  action: Change["action"] | "remove";
  reason?: string;
}

export interface Installation {
  root: string;
  dry_run: boolean;
  files: FileResult[];
  /** What is left for the user to do. */
  next: string[];
}

function readLock({ root, lock, prefixes }: InstallTarget): Record<string, unknown> {
  const file = join(root, lock);
  const text = readUserFile(file)?.text;
  if (text === undefined) return {};

  const stored = parseObject(text);
  refuseNewer(file, stored?.v, LOCK_VERSION);
  if (!isObject(stored?.files)) {
    throw new WavegateError(
      "bad-lock",
      `${file} is damaged, so Wavegate cannot tell its files from yours.`,
      { hint: "Delete it, then install again. Files that differ from ours are kept." },
    );
  }

  const isOurs = (path: string): boolean =>
    !path.split(/[\\/]/).includes("..") && prefixes.some((prefix) => path.startsWith(prefix));
  return Object.fromEntries(Object.entries(stored.files).filter(([path]) => isOurs(path)));
}

/** Removes a file, and the folders below `root` that this leaves empty. */
export function removeFile(root: string, path: string): void {
  rmSync(join(root, path), { force: true });
  for (let folder = posix.dirname(path); folder !== "."; folder = posix.dirname(folder)) {
    const entry = lstatSync(join(root, folder), { throwIfNoEntry: false });
    if (!entry?.isDirectory() || readdirSync(join(root, folder)).length > 0) return;
    rmdirSync(join(root, folder));
  }
}

function decideRemoval(root: string, path: string, writtenHash: unknown): FileResult {
  const isEdited = (): boolean => contentHash(readFileSync(join(root, path))) !== writtenHash;
  const reason = obstacle(root, path) ?? (isEdited() ? "You have edited it." : undefined);
  return reason ? { path, action: "keep", reason } : { path, action: "remove" };
}

/**
 * Writes the `wanted` files and removes those installed earlier that are no longer wanted. A file
 * that the user wrote or edited is neither replaced nor removed.
 */
export async function syncFiles(
  target: InstallTarget,
  wanted: Record<string, string>,
  dryRun: boolean,
): Promise<FileResult[]> {
  const { root, lock } = target;
  const written = readLock(target);
  const situation = { root, style: detectStyle(root), upgrade: true, written };
  const changes: Change[] = [];
  for (const [path, text] of Object.entries(wanted)) {
    changes.push(await decideChange({ kind: "new", path, text, renewable: true }, situation));
  }

  const removals = Object.entries(written)
    .filter(([path]) => !(path in wanted) && existsSync(join(root, path)))
    .map(([path, hash]) => decideRemoval(root, path, hash));

  if (!dryRun) {
    for (const change of changes) applyChange(root, change);
    for (const { path, action } of removals) if (action === "remove") removeFile(root, path);

    const files = Object.fromEntries(
      changes.map((change) => [change.path, change.fingerprint ?? written[change.path]]),
    );
    if (changes.length === 0) removeFile(root, lock);
    else writeAtomic(join(root, lock), `${JSON.stringify({ v: LOCK_VERSION, files }, null, 2)}\n`);
  }

  return [
    ...changes.map(({ path, action, reason }) => ({ path, action, ...(reason && { reason }) })),
    ...removals,
  ];
}
