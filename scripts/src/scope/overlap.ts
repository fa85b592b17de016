import { ANY_DEPTH, foldCase } from "./in-scope.ts";
import { hasWildcard, type PathShape, shapesOf } from "./shapes.ts";

type Fit = (a: string, b: string) => boolean;

/**
 * Whether one sequence fits both patterns, where `star` stands for any run of items. It serves for
 * the letters of a name and for the parts of a path alike.
 */
function intersect(a: ArrayLike<string>, b: ArrayLike<string>, star: string, fit: Fit): boolean {
  // Nearly all pairs part ways in their fixed beginnings.
  let from = 0;
  for (; from < a.length && from < b.length && a[from] !== star && b[from] !== star; from++) {
    if (!fit(a[from] ?? "", b[from] ?? "")) return false;
  }

  const width = b.length + 1;
  const reached = new Set([from * width + from]);
  for (const place of reached) {
    const x = a[Math.floor(place / width)];
    const y = b[place % width];
    if (x === undefined && y === undefined) return true;

    if (x === star || y === star) {
      if (x !== undefined) reached.add(place + width);
      if (y !== undefined) reached.add(place + 1);
    } else if (x !== undefined && y !== undefined && fit(x, y)) {
      reached.add(place + width + 1);
    }
  }

  return false;
}

const lettersFit: Fit = (a, b) => a === b || a === "?" || b === "?";
const namesFit: Fit = (a, b) =>
  a === b || ((hasWildcard(a) || hasWildcard(b)) && intersect(a, b, "*", lettersFit));

const knownShapes = new Map<string, PathShape[]>();

function foldedShapes(pattern: string): PathShape[] {
  const shapes = knownShapes.get(pattern) ?? shapesOf(foldCase(pattern));
  knownShapes.set(pattern, shapes);
  return shapes;
}

/** Whether some path could match both lists. Letter case is ignored, so that a plan is safe on every disk. */
export function couldOverlap(a: readonly string[], b: readonly string[]): boolean {
  const others = b.flatMap(foldedShapes);
  return a.some((pattern) =>
    foldedShapes(pattern).some((shape) =>
      others.some((other) => intersect(shape, other, ANY_DEPTH, namesFit)),
    ),
  );
}
