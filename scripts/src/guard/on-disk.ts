import { lstatSync, readFileSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { looksLikeFile } from "./paths.ts";

/** The entry itself, not what a symlink points at. Undefined where there is none to be seen. */
export function entryAt(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
  } catch {
    return false;
  }
}

/**
 * Whether the path is a file or a symlink, for which `-r` makes no difference. A path that does not
 * exist yet is judged by its name.
 */
export function isSingleFile(path: string): boolean {
  try {
    const entry = lstatSync(path, { throwIfNoEntry: false });
    return entry ? !entry.isDirectory() : looksLikeFile(path);
  } catch {
    return false;
  }
}

/** A dangling symlink counts as present. */
export function isAbsent(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) === undefined;
  } catch {
    return false;
  }
}

/** The trimmed text of a file; empty where it cannot be read. */
export function readTextOrEmpty(...parts: string[]): string {
  try {
    const file = join(...parts);
    return statSync(file, { throwIfNoEntry: false })?.isFile()
      ? readFileSync(file, "utf8").trim()
      : "";
  } catch {
    return "";
  }
}
