import { toPosixPath } from "../../text/slashes.ts";
import { below, lastName } from "../paths.ts";
import type { GuardContext } from "../types.ts";
import { matchesName, matchesPath } from "../wildcard.ts";

/**
 * Matches a glob of a policy. With `~/` or `/` it starts at the home folder or the top; with another slash, at the
 * project's root; without any, it is the name of a file in any folder.
 */
export function matchesPolicyPath(
  glob: string,
  path: string,
  { root, home }: GuardContext,
): boolean {
  if (!glob.includes("/")) return matchesName(glob, lastName(path));
  if (glob.startsWith("/")) return matchesPath(glob, toPosixPath(path));
  const relative = below(glob.startsWith("~/") ? home : root, path);
  return (
    relative !== undefined &&
    matchesPath(glob.startsWith("~/") || glob.startsWith("./") ? glob.slice(2) : glob, relative)
  );
}
