import { ANY_DEPTH, foldCase } from "./in-scope.ts";
import { hasWildcard, type PathShape, shapesOf } from "./shapes.ts";

type ItemsMatch = (a: string, b: string) => boolean;

/**
 * Whether some sequence matches both patterns, where `star` stands for any run of items. Used both
 * for the letters of a name and for the parts of a path.
 */
function intersect(
  a: ArrayLike<string>,
  b: ArrayLike<string>,
  star: string,
  itemsMatch: ItemsMatch,
): boolean {
  // A shortcut: nearly all pairs of patterns already differ before their first star.
  let from = 0;
  for (; from < a.length && from < b.length && a[from] !== star && b[from] !== star; from++) {
    if (!itemsMatch(a[from] ?? "", b[from] ?? "")) return false;
  }

  // Search the pairs of positions (i in `a`, j in `b`) that a common prefix can reach. A pair is
  // stored as the number i * width + j, so adding `width` advances `a` and adding 1 advances `b`.
  const width = b.length + 1;
  const reached = new Set([from * width + from]);
  for (const pair of reached) {
    const itemA = a[Math.floor(pair / width)];
    const itemB = b[pair % width];
    if (itemA === undefined && itemB === undefined) return true;

    if (itemA === star || itemB === star) {
      if (itemA !== undefined) reached.add(pair + width);
      if (itemB !== undefined) reached.add(pair + 1);
    } else if (itemA !== undefined && itemB !== undefined && itemsMatch(itemA, itemB)) {
      reached.add(pair + width + 1);
    }
  }

  return false;
}

const lettersMatch: ItemsMatch = (a, b) => a === b || a === "?" || b === "?";
const namesMatch: ItemsMatch = (a, b) =>
  a === b || ((hasWildcard(a) || hasWildcard(b)) && intersect(a, b, "*", lettersMatch));

const shapeCache = new Map<string, PathShape[]>();

function foldedShapes(pattern: string): PathShape[] {
  const shapes = shapeCache.get(pattern) ?? shapesOf(foldCase(pattern));
  shapeCache.set(pattern, shapes);
  return shapes;
}

/**
 * Whether some path could match both lists. Letter case is ignored, so that a plan is safe on every
 * file system.
 */
export function couldOverlap(a: readonly string[], b: readonly string[]): boolean {
  const others = b.flatMap(foldedShapes);
  return a.some((pattern) =>
    foldedShapes(pattern).some((shape) =>
      others.some((other) => intersect(shape, other, ANY_DEPTH, namesMatch)),
    ),
  );
}
