import { isAbsolute, posix, resolve, sep } from "node:path";
import { toPosixPath } from "../text/slashes.ts";
import { isUnresolved, UNKNOWN } from "./marks.ts";

const LONGEST_PATH = 4096;
export const lastName = (path: string): string =>
  path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);

const withLastSlash = (path: string): string => (path.endsWith("/") ? path : `${path}/`);

/** The path from `folder` down to `path`, with slashes: "" for the folder itself, undefined outside it. */
export function below(folder: string, path: string): string | undefined {
  const outer = withLastSlash(toPosixPath(folder));
  const inner = withLastSlash(toPosixPath(path));
  const holds =
    sep === "/" ? inner.startsWith(outer) : inner.toLowerCase().startsWith(outer.toLowerCase());
  return holds ? inner.slice(outer.length, -1) : undefined;
}

export const isWithin = (folder: string, path: string): boolean =>
  below(folder, path) !== undefined;

/** Where a word leads from `cwd`: an absolute path, unless it starts in a place that cannot be known. */
export function locate(cwd: string, word: string): string {
  if (word.length > LONGEST_PATH || cwd.length > LONGEST_PATH) return UNKNOWN;
  if (word.startsWith("/dev/")) return posix.normalize(word);
  // Git Bash spells C:\ as /c/.
  if (isAbsolute(word)) {
    return resolve(sep === "/" ? word : word.replace(/^\/([a-z])(\/|$)/i, "$1:/"));
  }

  const path = isUnresolved(word.charAt(0)) ? word : `${cwd}/${word}`;
  if (isAbsolute(path)) return resolve(path);

  const tidy = posix.normalize(toPosixPath(path)).replace(/\/$/, "");
  return isUnresolved(tidy.charAt(0)) ? tidy : `${UNKNOWN}/${tidy}`;
}

/** Ends as the name of a file does, not as that of a folder or a branch. */
export function looksLikeFile(path: string): boolean {
  return /(Makefile|Dockerfile|Gemfile|LICENSE)$|[\w*]\.([cm]?[jt]sx?|jsonc?|jsonl|ya?ml|toml|lock|mdx?|txt|rst|html?|s?css|less|vue|svelte|py|ipynb|rb|go|mod|sum|rs|java|kts?|gradle|swift|cs|[ch]|[ch]pp|cc|php|exs?|sh|sql|prisma|proto|graphql|tf|xml|csv|ini|cfg|conf|svg|png|jpe?g|gif|pdf|zip|t?gz|snap|patch|diff|out|hcl|zig|dart|lua|scala|astro)$/.test(
    path,
  );
}
