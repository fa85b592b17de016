import { distance } from "fastest-levenshtein";

/** The known word that a misspelt one most likely meant, if any is close. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  let best: string | undefined;
  // Up to two edits are allowed, or a third of the length of a long word.
  let bestDistance = Math.max(2, Math.floor(word.length / 3)) + 1;

  for (const candidate of known) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < bestDistance) {
      best = candidate;
      bestDistance = edits;
    }
  }
  return best;
}

/** " Did you mean "x"?", or nothing. */
export function didYouMean(word: string, known: readonly string[]): string {
  const match = nearest(word, known);
  return match === undefined ? "" : ` Did you mean "${match}"?`;
}
