// The PreToolUse hook loads this file on most tool calls, so it imports no library.
import { existsSync, lstatSync, readdirSync, readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, normalize, parse, relative, sep } from "node:path";

/** The operating system follows no more symbolic links than this either; the write then fails. */
const MOST_LINKS = 40;
const SEPARATORS = sep === "/" ? /\/+/ : /[\\/]+/;

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

// Both check the path first, because a thrown error costs far more than a check.
const realPath = (path: string): string | undefined =>
  existsSync(path) ? attempt(() => realpathSync.native(path)) : undefined;
const linkTarget = (path: string): string | undefined =>
  attempt(() =>
    lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined,
  );

// Windows drops `..` before it looks at the disk; other systems follow links first.
const normalizeOnWindows = (path: string): string => (sep === "/" ? path : normalize(path));

function rootOf(path: string): string {
  if (sep !== "/") return parse(path).root;
  return isAbsolute(path) ? sep : "";
}

/**
 * The real path that a write would reach, with links followed and letter case as on disk, even if
 * the file or its parents do not exist yet.
 */
export function resolveTarget(absolutePath: string): string {
  let links = 0;

  const follow = (from: string, path: string): string => {
    const root = rootOf(path);
    let current = root || from;
    for (const part of path.slice(root.length).split(SEPARATORS)) {
      const next = join(current, part);
      const real = realPath(next);
      // A dangling link has no real path, but a write through it creates its target.
      const link = real === undefined ? linkTarget(next) : undefined;
      if (link !== undefined && links++ < MOST_LINKS) current = follow(current, link);
      else current = real ?? next;
    }
    return current;
  };

  return realPath(absolutePath) ?? follow(process.cwd(), normalizeOnWindows(absolutePath));
}

/**
 * The entry that `rm` or `mv` would act on. A link at the end of the path is not followed, unless a
 * slash comes after it.
 */
export function resolveEntry(absolutePath: string): string {
  if (SEPARATORS.test(absolutePath.slice(-1))) return resolveTarget(absolutePath);

  const folder = resolveTarget(dirname(absolutePath));
  const name = basename(absolutePath);
  const entry = join(folder, name);
  if (linkTarget(entry) === undefined) return resolveTarget(entry);

  // The entry is a link, so its letter case on disk has to come from the folder's listing.
  const names = attempt(() => readdirSync(folder)) ?? [];
  if (names.includes(name)) return entry;
  return join(folder, names.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name);
}

/**
 * A path relative to `root` with forward slashes: "" for the root, undefined outside it. Both
 * arguments must have their links resolved.
 */
export function relativeInside(root: string, absolutePath: string): string | undefined {
  const path = relative(root, absolutePath);
  const parts = path.split(sep);
  return parts[0] === ".." || isAbsolute(path) ? undefined : parts.join("/");
}
