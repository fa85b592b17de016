import { REVIEW_SEVERITIES, type ReviewFinding } from "./types.ts";

const SAME_PLACE_LINES = 3;

const wordsOf = (text: string): Set<string> =>
  new Set(text.toLowerCase().match(/[\p{L}\d_]{3,}/gu));

/** The share of words that two texts have in common (Jaccard index), from 0 to 1. */
function similarity(one: string, other: string): number {
  const a = wordsOf(one);
  const b = wordsOf(other);
  const shared = [...a].filter((word) => b.has(word)).length;
  return one === other ? 1 : shared / Math.max(1, a.size + b.size - shared);
}

function isDuplicate(a: ReviewFinding, b: ReviewFinding): boolean {
  if (a.file !== b.file || Math.abs(a.line - b.line) > SAME_PLACE_LINES) return false;

  const sameDimension = a.dimension !== null && a.dimension === b.dimension;
  return similarity(a.message, b.message) >= 0.4 || (a.line === b.line && sameDimension);
}

/**
 * Whether a later round has found the same thing again. A fix in between may have moved the lines.
 */
export function isRepeat(earlier: ReviewFinding, later: ReviewFinding): boolean {
  return (
    isDuplicate(earlier, later) ||
    (earlier.file === later.file && similarity(earlier.message, later.message) >= 0.5)
  );
}

/** Removes duplicates, keeping the most severe wording of each. The most severe come first. */
export function mergeFindings(findings: readonly ReviewFinding[]): ReviewFinding[] {
  const rank = ({ severity }: ReviewFinding): number => REVIEW_SEVERITIES.indexOf(severity);
  const sorted = findings.toSorted((a, b) => rank(a) - rank(b) || b.confidence - a.confidence);

  const merged: ReviewFinding[] = [];
  for (const finding of sorted) {
    const kept = merged.find((other) => isDuplicate(other, finding));
    if (!kept) merged.push({ ...finding });
    else if (finding.reviewers) {
      kept.reviewers = [...new Set([...(kept.reviewers ?? []), ...finding.reviewers])];
    }
  }
  return merged;
}
