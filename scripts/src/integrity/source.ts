import { type Language, languageOf } from "../source/languages.ts";
import { lineFinder } from "../source/line-numbers.ts";
import { blank, type SourceViews, splitSource } from "../source/split-source.ts";

export interface SourceFile extends SourceViews {
  path: string;
  language: Language | undefined;
  lineAt(offset: number): number;
}

/** Both sides of a changed file. An absent side is empty. */
export interface SourceChange {
  before: SourceFile;
  after: SourceFile;
}

const DEEPEST = 64;

/**
 * Blanks what lies deeper in brackets than code that compiles ever does. Each test and assertion is read to its closing
 * bracket, so without a bound the time would grow with the square of the depth.
 */
function withoutDepths(code: string): string {
  let kept = "";
  let done = 0;
  let depth = 0;

  for (const { 0: bracket, index } of code.matchAll(/[()[\]{}]/g)) {
    const opens = "([{".includes(bracket);
    if (opens && depth === DEEPEST) {
      kept = kept + code.slice(done, index + 1);
      done = index + 1;
    }

    depth = Math.max(0, depth + (opens ? 1 : -1));
    if (!opens && depth === DEEPEST) {
      kept = kept + blank(code.slice(done, index));
      done = index;
    }
  }

  return kept + (depth > DEEPEST ? blank(code.slice(done)) : code.slice(done));
}

export function sourceOf(path: string, text: string): SourceFile {
  const language = languageOf(path);
  const views = splitSource(text, language);
  return { path, language, lineAt: lineFinder(text), ...views, code: withoutDepths(views.code) };
}

/** The offset of the first of `stops` outside any bracket, or else of the bracket that closes the enclosing one. */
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

/** The words and signs of some code, less all that a formatter may add or take away. */
export function normalise(text: string): string {
  const bare = text.replace(/['`]/g, '"').replace(/,(?=\s*(?:[)\]}]|$))|[;()\\]/g, " ");
  return (bare.replace(/"(\w+)"(?=\s*:)/g, "$1").match(/[\p{L}\d_$]+|\S/gu) ?? []).join(" ");
}

// An escaped quote opens nothing, or each one in an unclosed string would start a search to its end.
const LITERAL =
  /(?<!\\)(["'`])(?:(?!\1)[^\\]|\\.)*\1|-?\b\d[\d_.]*\b|\b(?:true|false|null|undefined|True|False|None|nil)\b/gs;

export function literalsIn(text: string): string[] {
  return (text.match(LITERAL) ?? []).map(normalise);
}

/** What is left of some code without its values. */
export function withoutLiterals(text: string): string {
  return normalise(text.replace(LITERAL, " "));
}
