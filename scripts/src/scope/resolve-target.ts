// The per-call hook loads this file, so it imports no library.
import { existsSync, lstatSync, readdirSync, readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, normalize, parse, relative, sep } from "node:path";

/** Past this many links the system gives up too, and the write lands nowhere. */
const MOST_LINKS = 40;
const SEPARATORS = sep === "/" ? /\/+/ : /[\\/]+/;

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

// Each looks before it asks, since an error costs far more than a look.
const realPath = (path: string): string | undefined =>
  existsSync(path) ? attempt(() => realpathSync.native(path)) : undefined;
const linkAt = (path: string): string | undefined =>
  attempt(() =>
    lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined,
  );

// Windows drops `..` before it looks at the disk; other systems follow links first.
const asTheSystemReads = (path: string): string => (sep === "/" ? path : normalize(path));

const rootOf = (path: string): string =>
  sep !== "/" ? parse(path).root : isAbsolute(path) ? sep : "";

/** Where a write to a path would land, in the disk's own spelling, even where it or its parents do not exist yet. */
export function resolveTarget(absolutePath: string): string {
  let links = 0;

  const follow = (from: string, path: string): string => {
    const root = rootOf(path);
    let place = root || from;
    for (const part of path.slice(root.length).split(SEPARATORS)) {
      const next = join(place, part);
      const real = realPath(next);
      const link = real === undefined ? linkAt(next) : undefined;
      if (link !== undefined && links++ < MOST_LINKS) place = follow(place, link);
      else place = real ?? next;
    }
    return place;
  };

  return realPath(absolutePath) ?? follow(process.cwd(), asTheSystemReads(absolutePath));
}

/** The entry that `rm` or `mv` would act on: a link in the last place is itself, unless a slash follows it. */
export function resolveEntry(absolutePath: string): string {
  if (SEPARATORS.test(absolutePath.slice(-1))) return resolveTarget(absolutePath);

  const folder = resolveTarget(dirname(absolutePath));
  const name = basename(absolutePath);
  const entry = join(folder, name);
  if (linkAt(entry) === undefined) return resolveTarget(entry);

  const names = attempt(() => readdirSync(folder)) ?? [];
  if (names.includes(name)) return entry;
  return join(folder, names.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name);
}

/** A path relative to `root` with forward slashes: "" for the root, undefined outside it. Resolve both first. */
export function relativeInside(root: string, absolutePath: string): string | undefined {
  const path = relative(root, absolutePath);
  const parts = path.split(sep);
  return parts[0] === ".." || isAbsolute(path) ? undefined : parts.join("/");
}
