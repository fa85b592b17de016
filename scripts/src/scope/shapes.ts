import { ANY_DEPTH, ANY_NAME } from "./in-scope.ts";
import { alternativesOf } from "./pattern.ts";

/**
 * A pattern as one entry per path part: a name, a name with `*` and `?`, or `**` for any number of
 * parts, even none.
 */
export type PathShape = readonly string[];

// A path with no wildcard is taken for a folder, unless it has one of these extensions. If
// `src/a.ts` could be a folder too, it would overlap with every `src/**/*.x`. Folders such as
// `Shop.Api`, `conf.d` and `v1.2` also have dots, so only well-known extensions count. A folder
// named `chart.js` is written `chart.js/`.
const FILE_EXTENSIONS = new Set(
  `astro bash c cc cfg cjs clj cpp cs csproj css csv cts dart erb ex exs fs go gradle graphql h hpp hs htm html ini java
  jpeg jpg js json jsonc jsonl jsx kt kts less lock lockb lua md mdx mjs mod mts php png prisma proto ps1 py pyi rb
  resolved rs rst sass scala scss sh snap sql sum svelte svg swift tf toml ts tsx txt vue xml yaml yml zig`.split(
    /\s+/,
  ),
);

export const hasWildcard = (text: string): boolean => /[*?]/.test(text);

function hasFileExtension(path: string): boolean {
  const extension = /[^/]\.(\w+)$/.exec(path)?.[1] ?? "";
  return FILE_EXTENSIONS.has(extension.toLowerCase());
}

function shapeOf(pattern: string): PathShape {
  const parts = pattern
    .split("/")
    .map((part) => (part === ANY_DEPTH ? part : part.replace(/\*+/g, "*")));
  if (!hasWildcard(pattern)) return hasFileExtension(pattern) ? parts : [...parts, ANY_DEPTH];

  // `src/**` matches what is inside `src`, but not `src` itself.
  return parts.at(-1) === ANY_DEPTH ? [...parts.slice(0, -1), ANY_NAME, ANY_DEPTH] : parts;
}

/** Parses a pattern. Matching and the overlap test both use this, so they cannot disagree. */
export function shapesOf(pattern: string): PathShape[] {
  return alternativesOf(pattern).map(shapeOf);
}
