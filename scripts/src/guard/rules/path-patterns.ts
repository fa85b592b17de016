import { toPosixPath } from "../../text/slashes.ts";
import { lastName, pathBelow } from "../paths.ts";
import type { GuardContext } from "../types.ts";
import { matchesName, matchesPath } from "../wildcard.ts";

/**
 * Matches a path against a policy glob. A glob that starts with `~/` is relative to the home
 * folder, one that starts with `/` is absolute, and any other with a slash is relative to the
 * project's root. A glob with no slash matches a file name in any folder.
 */
export function matchesPolicyPath(
  glob: string,
  path: string,
  { root, home }: GuardContext,
): boolean {
  if (!glob.includes("/")) return matchesName(glob, lastName(path));
  // Most globs fail on their last name, which is far cheaper to find out.
  if (!glob.endsWith("**") && !matchesName(lastName(glob), lastName(path))) return false;
  if (glob.startsWith("/")) return matchesPath(glob, toPosixPath(path));

  const inHome = glob.startsWith("~/");
  const relative = pathBelow(inHome ? home : root, path);
  if (relative === undefined) return false;

  return matchesPath(inHome || glob.startsWith("./") ? glob.slice(2) : glob, relative);
}
