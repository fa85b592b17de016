import type { Language } from "./languages.ts";
import { SYNTAX, type Syntax } from "./syntax.ts";

/** Views of one text, each as long as the text, so that an offset or a line number holds in all of them. */
export interface SourceViews {
  /** Comments and the insides of strings are blank. */
  code: string;
  /** Everything but comments is blank. */
  comments: string;
  /** Only comments are blank. */
  uncommented: string;
}

const STARTS = /["'`/#<={}]/g;
const TEMPLATE_TEXT = /(?:[^`\\$]+|\\.|\$(?!\{))*/sy;

type Span = [start: number, end: number];

/**
 * Gives the end of the token at an offset. What is never closed is no token, and the search for its end was in vain.
 * Once that has cost several passes over the source, the text just searched is not searched again: time stays linear.
 */
function tokenReader(source: string, pattern: RegExp): (start: number) => number | undefined {
  let wasted = 0;
  let skipsTo = 0;
  return (start) => {
    if (start < skipsTo) return undefined;

    pattern.lastIndex = start;
    const match = pattern.exec(source);
    if (!match) return undefined;
    if (match.groups?.unclosed === undefined) return pattern.lastIndex;

    wasted += match[0].length;
    if (wasted > 8 * source.length) skipsTo = pattern.lastIndex;
    return undefined;
  };
}

function findSpans(source: string, syntax: Syntax): { comments: Span[]; strings: Span[] } {
  const comments: Span[] = [];
  const strings: Span[] = [];
  const readers = [
    ...syntax.comments.map((pattern) => ({
      read: tokenReader(source, pattern),
      spans: comments,
      margin: 0,
    })),
    ...syntax.strings.map((pattern) => ({
      read: tokenReader(source, pattern),
      spans: strings,
      margin: 1,
    })),
  ];

  // For each open brace, whether it is a template's `${`.
  const braces: boolean[] = [];

  function pastTemplateText(start: number): number {
    TEMPLATE_TEXT.lastIndex = start;
    const end = start + (TEMPLATE_TEXT.exec(source)?.[0].length ?? 0);
    strings.push([start, end]);
    if (source[end] === "$") braces.push(true);
    return end + (source[end] === "$" ? 2 : 1);
  }

  function pastToken(start: number): number {
    for (const { read, spans, margin } of readers) {
      const end = read(start);
      if (end === undefined) continue;
      spans.push([start + margin, end - margin]);
      return end;
    }

    if (!syntax.hasTemplates) return start + 1;

    if (source[start] === "{") braces.push(false);
    const resumesText = source[start] === "`" || (source[start] === "}" && braces.pop());
    return resumesText ? pastTemplateText(start + 1) : start + 1;
  }

  STARTS.lastIndex = 0;
  for (let start = STARTS.exec(source); start; start = STARTS.exec(source)) {
    STARTS.lastIndex = pastToken(start.index);
  }

  return { comments, strings };
}

export const blank = (text: string): string =>
  text.replace(/[^\n]+/g, (run) => " ".repeat(run.length));
const keep = (text: string): string => text;

function paint(
  source: string,
  spans: readonly Span[],
  inside: typeof keep,
  outside: typeof keep,
): string {
  let painted = "";
  let done = 0;
  for (const [start, end] of spans) {
    painted += outside(source.slice(done, start)) + inside(source.slice(start, end));
    done = end;
  }
  return painted + outside(source.slice(done));
}

/** Tells code from strings and comments. It is a lexer, not a parser, so it also reads code that does not compile. */
export function splitSource(source: string, language: Language | undefined): SourceViews {
  const syntax = language && SYNTAX[language];
  if (!syntax) return { code: source, comments: blank(source), uncommented: source };

  const { comments, strings } = findSpans(source, syntax);
  const uncommented = paint(source, comments, blank, keep);
  return {
    code: paint(uncommented, strings, blank, keep),
    comments: paint(source, comments, keep, blank),
    uncommented,
  };
}
