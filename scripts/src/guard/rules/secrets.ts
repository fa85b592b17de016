import { DEFAULTS } from "../defaults.ts";
import { lastName } from "../paths.ts";
import { isScratchPath } from "../temp-paths.ts";
import type { GuardContext } from "../types.ts";
import { matchesPolicyPath } from "./path-patterns.ts";

/** The last matching glob decides, so a project's globs override the defaults. */
export function holdsSecrets(path: string, context: GuardContext): boolean {
  // Most file systems on macOS and Windows ignore case. `.env*` is judged as `.env`.
  const name = lastName(path);
  const spelling =
    path.slice(0, path.length - name.length) + name.toLowerCase().replace(/(?<=.)\*$/, "");
  const decisive = [...DEFAULTS.secrets, ...context.policy.secrets].findLast((glob) => {
    const pattern = glob.startsWith("!") ? glob.slice(1) : glob;
    return (
      matchesPolicyPath(pattern, spelling, context) ||
      (spelling !== path && matchesPolicyPath(pattern, path, context))
    );
  });

  return (
    decisive !== undefined &&
    !decisive.startsWith("!") &&
    !isScratchPath(path, context.root, context.home)
  );
}
