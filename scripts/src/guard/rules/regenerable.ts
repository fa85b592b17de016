// Recognises paths that a build, an install or a test run can recreate, and so are safe to delete.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { toPosixPath } from "../../text/slashes.ts";
import { DEFAULTS } from "../defaults.ts";
import { readTextOrEmpty } from "../on-disk.ts";
import { isWithin, pathBelow } from "../paths.ts";
import type { GuardContext } from "../types.ts";
import { matchesName, matchesPath } from "../wildcard.ts";
import { matchesPolicyPath } from "./path-patterns.ts";

/** Anywhere below these folders, a name such as `build` or `coverage` is a source module. */
const SOURCE_FOLDERS =
  /^(src|lib|scripts|components|pages|features|internal|pkg|cmd|\.github|\.git)$/;

/** Directly below these folders, such a name is a package. */
const PACKAGE_FOLDERS = /^(packages|apps|crates|libs|modules|services|routes)$/;

/**
 * Names that are build output in some projects and source in others. They count as output only if
 * git ignores them.
 */
const AMBIGUOUS_FOLDERS =
  /^(lib(-?(es|esm|cjs))?|bin|es|esm|cjs|umd|module|bundles?|types|deps|public|static|site|docs|gen|logs|caches?|release|reports?|artifacts|build.+|.+[-_.](out|output|cache|reports?|results)|outputs?|results|pkg|screenshots|www|compiled|staticfiles)$/;

/** Files that tools put in the caches, virtual environments and build folders that they create. */
const MARKERS = ["CACHEDIR.TAG", "pyvenv.cfg", "CMakeCache.txt"];

/** `dist*` is judged as `dist`. */
const withoutLastStar = (path: string): string => path.replace(/(?<=[^*/\\])\*$/, "");

const isOutputName = (name: string): boolean =>
  DEFAULTS["output-folders"].some((glob) => matchesName(glob, withoutLastStar(name)));

/**
 * `relative` is the path from the folder of the .gitignore. A leading `!` is left to the caller.
 */
function matchesIgnoreLine(line: string, path: string, relative: string): boolean {
  // Character classes are read as `?`, which is close enough for Visual Studio's `[Bb]in/`.
  const glob = line
    .trim()
    .replace(/^!|\/\*{0,2}$/g, "")
    .replace(/\[\w{1,4}\]/g, "?");

  return glob.includes("/")
    ? matchesPath(glob.replace(/^\//, ""), relative)
    : matchesName(glob, basename(path));
}

/** Approximates `git check-ignore` from the .gitignore files, without starting git. */
function isIgnored(path: string, root: string): boolean {
  for (let folder = dirname(path); isWithin(root, folder); folder = dirname(folder)) {
    const relative = pathBelow(folder, path) ?? "";
    const decisive = readTextOrEmpty(folder, ".gitignore")
      .split("\n")
      .findLast((line) => matchesIgnoreLine(line, path, relative));
    if (decisive !== undefined || folder === root) {
      return decisive !== undefined && !decisive.startsWith("!");
    }
  }
  return false;
}

export function isIgnoredOrInside(path: string, root: string): boolean {
  if (!pathBelow(root, path)) return false;
  return isIgnored(path, root) || isIgnoredOrInside(dirname(path), root);
}

function isOutputOnDisk(folder: string, root: string): boolean {
  if (MARKERS.some((marker) => existsSync(join(folder, marker)))) return true;
  const name = basename(folder);
  return (AMBIGUOUS_FOLDERS.test(name) || isOutputName(name)) && isIgnored(folder, root);
}

function isOutputByName(names: string[], inProject: boolean): boolean {
  const output = names.findIndex(
    (name, at) => isOutputName(name) && !PACKAGE_FOLDERS.test(names[at - 1] ?? ""),
  );
  if (output < 0 || names.slice(0, output).some((name) => SOURCE_FOLDERS.test(name))) return false;
  // Outside the project, ~/build may well hold someone's checkouts.
  return inProject || (output > 0 && names.slice(output + 1).every((name) => name.includes("*")));
}

export function isRegenerable(path: string, context: GuardContext): boolean {
  const { root, home, policy } = context;
  if (isWithin(path, root) || isWithin(path, home)) return false;

  const inProject = pathBelow(root, path);
  const names = (inProject ?? pathBelow(home, path) ?? toPosixPath(path))
    .split("/")
    .filter(Boolean);
  const folders = [path];
  while (folders.length < names.length) folders.push(dirname(folders.at(-1) ?? path));

  const globs = [...DEFAULTS.regenerable, ...policy.regenerable];
  return (
    isOutputByName(names, inProject !== undefined) ||
    folders.some((folder) =>
      globs.some((glob) => matchesPolicyPath(glob, withoutLastStar(folder), context)),
    ) ||
    folders.some((folder) => isOutputOnDisk(folder, root))
  );
}

/**
 * Whether a regenerable path in the project is so only by a name that people give to their own
 * folders too, such as `build`. Nobody keeps source in `node_modules` or calls it `*.pyc`.
 */
export function mayNameSource(path: string, context: GuardContext): boolean {
  const { root, policy } = context;
  let hasPlainName = false;
  for (let folder = path; pathBelow(root, folder); folder = dirname(folder)) {
    const isNamed = (glob: string): boolean => matchesPolicyPath(glob, folder, context);
    const isMarked = MARKERS.some((marker) => existsSync(join(folder, marker)));
    if (isMarked || policy.regenerable.some(isNamed)) return false;

    const name = basename(folder);
    if (isOutputName(name) || /^(generated|cache|logs)$/.test(name)) hasPlainName = true;
    else if (DEFAULTS.regenerable.some(isNamed)) return false;
  }
  return hasPlainName;
}
