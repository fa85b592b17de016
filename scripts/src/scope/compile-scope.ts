import picomatch from "picomatch";
import { ANY_DEPTH, ANY_NAME, type CompiledScope, foldCase } from "./in-scope.ts";
import { hasWildcard, shapesOf } from "./shapes.ts";

function compilePart(part: string): string {
  if (part === ANY_DEPTH || part === ANY_NAME) return part;

  // Only `*` and `?` are wildcards, so escape all else that picomatch would interpret.
  const glob = part.replace(/[!"$()+.@[\]^{|}]/g, "\\$&");
  return picomatch.makeRe(glob, {
    dot: true,
    windows: false,
    fastpaths: false,
    strictSlashes: true,
  }).source;
}

/**
 * Turns patterns into plain JSON that `in-scope.ts` matches without a glob library. An invalid
 * pattern matches nothing.
 */
export function compileScope(patterns: readonly string[], ignoreCase = false): CompiledScope {
  const rules = [...new Set(patterns)]
    .flatMap((pattern) => shapesOf(ignoreCase ? foldCase(pattern) : pattern))
    .map((shape) => {
      const firstWildcard = shape.findIndex(hasWildcard);
      const baseLength = firstWildcard < 0 ? shape.length : firstWildcard;
      return {
        base: shape.slice(0, baseLength).join("/"),
        rest: shape.slice(baseLength).map(compilePart),
      };
    });
  return { ignoreCase, rules };
}
