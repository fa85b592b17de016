/**
 * The numbers of the lines in `after` that `before` did not have. A line that only moved, or was
 * indented anew, is not among them. Of equal lines, those whose neighbours are also unchanged count
 * as the old ones.
 */
export function addedLines(before: string, after: string): Set<number> {
  const linesOf = (text: string): string[] => text.split("\n").map((line) => line.trim());
  const old = linesOf(before);
  const now = linesOf(after);
  const added = new Set(now.keys());
  const unmatched = new Set(old.keys());

  // Match lines by both neighbours first, then by one, then by their own text alone.
  for (const offsets of [[-1, 0, 1], [-1, 0], [0, 1], [0]]) {
    const keyAt = (lines: string[], at: number): string =>
      offsets.map((offset) => lines[at + offset]).join("\n");
    const places = new Map<string, number[]>();

    for (const at of unmatched) {
      const key = keyAt(old, at);
      const sameKey = places.get(key);
      if (sameKey) sameKey.push(at);
      else places.set(key, [at]);
    }

    for (const at of added) {
      const match = places.get(keyAt(now, at))?.pop();
      if (match === undefined) continue;
      added.delete(at);
      unmatched.delete(match);
    }
  }

  return new Set([...added].map((at) => at + 1));
}
