/** How many items at the start of a list pass a test. None may pass after one has failed. */
export function countWhile<T>(items: readonly T[], passes: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;

  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Turns offsets into line numbers, for a caller that asks about one text many times. */
export function lineFinder(text: string): (offset: number) => number {
  const lineEnds: number[] = [];
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) {
    lineEnds.push(end);
  }

  return (offset) => countWhile(lineEnds, (end) => end < offset) + 1;
}

/** The number of the line that holds an offset, counted from 1. */
export function lineAt(text: string, offset: number): number {
  return lineFinder(text.slice(0, offset))(offset);
}
