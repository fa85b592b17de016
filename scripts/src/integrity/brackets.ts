// Walks code by its brackets. Comments and strings must have been blanked, as in
// `SourceViews.code`.

import type { SourceViews } from "../source/split-source.ts";

/**
 * The offset of the first of `stops` outside any bracket, or else of the bracket that closes the
 * enclosing one.
 */
export function scanTo(code: string, from: number, stops = ""): number {
  for (let at = from, depth = 0; at < code.length; at++) {
    const char = code.charAt(at);
    if (depth === 0 && stops.includes(char) && code[at - 1] !== "\\") return at;
    if ("([{".includes(char)) depth += 1;
    else if (")]}".includes(char) && --depth < 0) return at;
  }
  return code.length;
}

/** The offset just after the bracket that closes the one at `open`. */
export function pastBracket(code: string, open: number): number {
  return scanTo(code, open + 1) + 1;
}

export interface Span {
  start: number;
  end: number;
}

/** The comma-separated parts inside the bracket at `open`. */
export function argumentsAt(code: string, open: number): Span[] {
  const parts: Span[] = [];
  let end = open;
  do {
    const start = end + 1;
    end = scanTo(code, start, ",");
    if (code.slice(start, end).trim()) parts.push({ start, end });
  } while (code[end] === ",");
  return parts;
}

/** The text of each argument inside the bracket at `open`, with its strings. */
export function argumentTexts({ code, uncommented }: SourceViews, open: number): string[] {
  return argumentsAt(code, open).map(({ start, end }) => uncommented.slice(start, end));
}

/** A text with some spans cut out. They must be in order, and may lie inside one another. */
export function cutOut(text: string, spans: readonly Span[]): string {
  let kept = "";
  let done = 0;
  for (const { start, end } of spans) {
    if (start > done) kept += text.slice(done, start);
    done = Math.max(done, end);
  }
  return kept + text.slice(done);
}
