import type { TestCase } from "./read-tests.ts";

export interface Matching {
  pairs: { before: TestCase; after: TestCase }[];
  gone: TestCase[];
  added: TestCase[];
}

// Beyond this many comparisons, tests that changed both their name and their body are not looked for.
const MOST_COMPARISONS = 1_000_000;

const IDENTITIES: ((test: TestCase) => string | undefined)[] = [
  ({ home, title, normal }) => `${home}\n${title}\n${normal}`,
  ({ title, normal }) => `${title}\n${normal}`,
  ({ home, title }) => `${home}\n${title}`,
  ({ normal, isEmpty }) => (isEmpty ? undefined : normal),
];

function wordPairs({ normal }: TestCase): Set<string> {
  const words = normal.match(/[\p{L}\d_$]+/gu) ?? [];
  return new Set(words.map((word, at) => `${words[at - 1]} ${word}`));
}

const nameWords = ({ name }: TestCase): Set<string> =>
  new Set(name.toLowerCase().split(/[^\p{L}\d]+/u));

function overlap(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const item of a) if (b.has(item)) shared += 1;
  return (2 * shared) / (a.size + b.size || 1);
}

/** Pairs whose bodies are alike, best first. A like name or the same file lowers the bar. */
function likelyPairs(gone: Set<TestCase>, added: Set<TestCase>): Matching["pairs"] {
  if (gone.size * added.size > MOST_COMPARISONS) return [];

  const candidates = [...added].map((after) => ({
    after,
    words: wordPairs(after),
    name: nameWords(after),
  }));
  const scored = [...gone].flatMap((before) => {
    const own = wordPairs(before);
    const ownName = nameWords(before);
    return candidates.flatMap(({ after, words, name }) => {
      const sameName = Math.max(0, overlap(ownName, name) - 0.5);
      const score = overlap(own, words) + sameName + (before.home === after.home ? 0.2 : 0);
      return score >= 0.7 ? { before, after, score } : [];
    });
  });

  return scored.sort((a, b) => b.score - a.score);
}

/** Follows each test across moves, renames and edits. */
export function matchTests(old: readonly TestCase[], now: readonly TestCase[]): Matching {
  const gone = new Set(old);
  const added = new Set(now);
  const pairs: Matching["pairs"] = [];

  function pair(before: TestCase, after: TestCase | undefined): void {
    if (!after || !gone.has(before) || !added.delete(after)) return;
    gone.delete(before);
    pairs.push({ before, after });
  }

  for (const identityOf of IDENTITIES) {
    const waiting = new Map<string | undefined, TestCase[]>();
    for (const test of added) {
      const identity = identityOf(test);
      if (identity !== undefined && !waiting.get(identity)?.push(test)) {
        waiting.set(identity, [test]);
      }
    }

    for (const test of gone) pair(test, waiting.get(identityOf(test))?.shift());
  }

  for (const { before, after } of likelyPairs(gone, added)) pair(before, after);
  return { pairs, gone: [...gone], added: [...added] };
}
