import type { TestCase } from "./read-tests.ts";

export interface TestMatching {
  pairs: { before: TestCase; after: TestCase }[];
  gone: TestCase[];
  added: TestCase[];
}

// Beyond this many comparisons, tests that changed both their name and their body are not looked
// for.
const MOST_COMPARISONS = 1_000_000;
const LEAST_SIMILARITY = 0.7;

/** Ways to recognise a test after a change, from the surest to the least sure. */
const IDENTITIES: ((test: TestCase) => string | undefined)[] = [
  ({ currentPath, title, normalised }) => `${currentPath}\n${title}\n${normalised}`,
  ({ title, normalised }) => `${title}\n${normalised}`,
  ({ currentPath, title }) => `${currentPath}\n${title}`,
  ({ normalised, isEmpty }) => (isEmpty ? undefined : normalised),
];

function wordPairs({ normalised }: TestCase): Set<string> {
  const words = normalised.match(/[\p{L}\d_$]+/gu) ?? [];
  return new Set(words.map((word, at) => `${words[at - 1]} ${word}`));
}

const nameWords = ({ name }: TestCase): Set<string> =>
  new Set(name.toLowerCase().split(/[^\p{L}\d]+/u));

/** The Dice coefficient: 0 for sets with nothing in common, 1 for equal sets. */
function overlap(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const item of a) if (b.has(item)) shared += 1;
  return (2 * shared) / (a.size + b.size || 1);
}

/**
 * Pairs of tests with similar bodies, best first. A similar name or the same file adds to the
 * score.
 */
function likelyPairs(gone: Set<TestCase>, added: Set<TestCase>): TestMatching["pairs"] {
  if (gone.size * added.size > MOST_COMPARISONS) return [];

  const candidates = [...added].map((after) => ({
    after,
    words: wordPairs(after),
    name: nameWords(after),
  }));

  const scored: { before: TestCase; after: TestCase; score: number }[] = [];
  for (const before of gone) {
    const oldWords = wordPairs(before);
    const oldName = nameWords(before);
    for (const { after, words, name } of candidates) {
      const nameBonus = Math.max(0, overlap(oldName, name) - 0.5);
      const fileBonus = before.currentPath === after.currentPath ? 0.2 : 0;
      const score = overlap(oldWords, words) + nameBonus + fileBonus;
      if (score >= LEAST_SIMILARITY) scored.push({ before, after, score });
    }
  }

  return scored.sort((a, b) => b.score - a.score);
}

/** Follows each test across moves, renames and edits. */
export function matchTests(old: readonly TestCase[], now: readonly TestCase[]): TestMatching {
  const gone = new Set(old);
  const added = new Set(now);
  const pairs: TestMatching["pairs"] = [];

  function pair(before: TestCase, after: TestCase | undefined): void {
    if (!after || !gone.has(before) || !added.delete(after)) return;
    gone.delete(before);
    pairs.push({ before, after });
  }

  for (const identityOf of IDENTITIES) {
    const waiting = new Map<string | undefined, TestCase[]>();
    for (const test of added) {
      const identity = identityOf(test);
      if (identity === undefined) continue;

      const alike = waiting.get(identity) ?? [];
      alike.push(test);
      waiting.set(identity, alike);
    }

    for (const test of gone) pair(test, waiting.get(identityOf(test))?.shift());
  }

  for (const { before, after } of likelyPairs(gone, added)) pair(before, after);
  return { pairs, gone: [...gone], added: [...added] };
}
