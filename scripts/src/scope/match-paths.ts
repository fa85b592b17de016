import picomatch from "picomatch";
import { forwardSlashes } from "../text/slashes.ts";

/**
 * Matches paths much as .gitignore does: a folder covers what is in it, and a bare name such as
 * `*.gen.ts` matches at any depth.
 */
export function matchPaths(patterns: readonly string[]): (path: string) => boolean {
  const globs = patterns
    .map((pattern) => forwardSlashes(pattern).replace(/\/+$/, ""))
    .filter(Boolean)
    .map((glob) => (glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`))
    .flatMap((glob) => [glob, `${glob}/**`]);
  return globs.length === 0 ? () => false : picomatch(globs, { dot: true });
}
