import { isAbsolute, posix, resolve, sep } from "node:path";
import { toPosixPath } from "../text/slashes.ts";
import { isUnresolved, UNKNOWN } from "./marks.ts";

const LONGEST_PATH = 4096;

/** Like `basename`, but for both kinds of slash, and empty if the path ends in one. */
export const lastName = (path: string): string =>
  path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);

const withLastSlash = (path: string): string => (path.endsWith("/") ? path : `${path}/`);

/**
 * The path from `folder` down to `path`, with slashes: "" for the folder itself, undefined outside
 * it.
 */
export function pathBelow(folder: string, path: string): string | undefined {
  const outer = withLastSlash(toPosixPath(folder));
  const inner = withLastSlash(toPosixPath(path));
  const isInside =
    sep === "/" ? inner.startsWith(outer) : inner.toLowerCase().startsWith(outer.toLowerCase());
  return isInside ? inner.slice(outer.length, -1) : undefined;
}

export const isWithin = (folder: string, path: string): boolean =>
  pathBelow(folder, path) !== undefined;

/**
 * Resolves a shell word against `cwd`. The result is absolute, or starts with a mark if its
 * starting folder cannot be known.
 */
export function locate(cwd: string, word: string): string {
  if (word.length > LONGEST_PATH || cwd.length > LONGEST_PATH) return UNKNOWN;
  if (word.startsWith("/dev/")) return posix.normalize(word);
  if (isAbsolute(word)) {
    // Git Bash spells C:\ as /c/.
    return resolve(sep === "/" ? word : word.replace(/^\/([a-z])(\/|$)/i, "$1:/"));
  }

  const path = isUnresolved(word.charAt(0)) ? word : `${cwd}/${word}`;
  if (isAbsolute(path)) return resolve(path);

  const normalized = posix.normalize(toPosixPath(path)).replace(/\/$/, "");
  return isUnresolved(normalized.charAt(0)) ? normalized : `${UNKNOWN}/${normalized}`;
}

/** Guesses from the ending whether a name is a file, as opposed to a folder or a branch. */
export function looksLikeFile(path: string): boolean {
  return /(Makefile|Dockerfile|Gemfile|LICENSE)$|[\w*]\.([cm]?[jt]sx?|jsonc?|jsonl|ya?ml|toml|lock|mdx?|txt|rst|html?|s?css|less|vue|svelte|py|ipynb|rb|go|mod|sum|rs|java|kts?|gradle|swift|cs|[ch]|[ch]pp|cc|php|exs?|sh|sql|prisma|proto|graphql|tf|xml|csv|ini|cfg|conf|svg|png|jpe?g|gif|pdf|zip|t?gz|snap|patch|diff|out|hcl|zig|dart|lua|scala|astro)$/.test(
    path,
  );
}
