// Tells code from comments and strings. This is a lexer, not a parser, so it also reads code that
// does not compile.
import type { Language } from "./languages.ts";
import { countWhile } from "./line-numbers.ts";
import { SYNTAX, type Syntax } from "./syntax.ts";

export type Region = "code" | "comment" | "string";

/** Views of one text. Each is as long as the text, so offsets and line numbers hold in all. */
export interface SourceViews {
  /** Comments and the insides of strings are blank. */
  code: string;
  /** Everything but comments is blank. */
  comments: string;
  /** Only comments are blank. */
  uncommented: string;
}

type Range = [start: number, end: number];

/** A comment or a string, with its delimiters. */
interface Token {
  region: "comment" | "string";
  start: number;
  end: number;
  /** What a view blanks: all of a comment, but a string without its first and last character. */
  content: Range;
}

/** The characters that can open a token in some language, and braces for template literals. */
const OPENER = /["'`/#<={}]/g;
/** A template literal's text, up to its closing backtick or its next `${`. */
const TEMPLATE_TEXT = /(?:[^`\\$]+|\\.|\$(?!\{))*/sy;
const MOST_WASTED_PASSES = 8;

/**
 * Reads one kind of token at an offset. One that is never closed is no token, and the search for
 * its end was wasted. Once such searches add up to several passes over the source, text that was
 * searched is not searched again, which keeps the time linear.
 */
function tokenReader(
  source: string,
  pattern: RegExp,
  region: Token["region"],
): (start: number) => Token | undefined {
  const margin = region === "string" ? 1 : 0;
  let wasted = 0;
  let skipsTo = 0;

  return (start) => {
    if (start < skipsTo) return undefined;

    pattern.lastIndex = start;
    const match = pattern.exec(source);
    if (!match) return undefined;

    const end = pattern.lastIndex;
    if (match.groups?.unclosed === undefined) {
      const prefix = match.groups?.prefix ?? "";
      return { region, start: start - prefix.length, end, content: [start + margin, end - margin] };
    }

    wasted += match[0].length;
    if (wasted > MOST_WASTED_PASSES * source.length) skipsTo = end;
    return undefined;
  };
}

/** Reads the pieces of text in template literals. It must be shown every brace in code. */
function templateReader(source: string): (start: number) => Token | undefined {
  // For each open brace, whether it is a template's `${`.
  const braces: boolean[] = [];

  return (start) => {
    if (source[start] === "{") braces.push(false);
    const closesPlaceholder = source[start] === "}" && braces.pop();
    if (source[start] !== "`" && !closesPlaceholder) return undefined;

    TEMPLATE_TEXT.lastIndex = start + 1;
    const textEnd = start + 1 + (TEMPLATE_TEXT.exec(source)?.[0].length ?? 0);
    const opensPlaceholder = source[textEnd] === "$";
    if (opensPlaceholder) braces.push(true);

    const end = textEnd + (opensPlaceholder ? 2 : 1);
    return { region: "string", start, end, content: [start + 1, textEnd] };
  };
}

/** The comments and strings of a text, in order. */
function* tokensIn(source: string, syntax: Syntax): Generator<Token, undefined> {
  const readers = [
    ...syntax.comments.map((pattern) => tokenReader(source, pattern, "comment")),
    ...syntax.strings.map((pattern) => tokenReader(source, pattern, "string")),
  ];
  if (syntax.hasTemplates) readers.push(templateReader(source));

  let offset = 0;
  for (;;) {
    OPENER.lastIndex = offset;
    if (!OPENER.test(source)) return;

    const start = OPENER.lastIndex - 1;
    let token: Token | undefined;
    for (const read of readers) token ??= read(start);

    if (token) yield token;
    offset = token ? token.end : start + 1;
  }
}

/** Says what an offset lies in. It lexes only as far as it is asked, so early offsets are cheap. */
export function regionFinder(
  source: string,
  language: Language | undefined,
): (offset: number) => Region {
  const syntax = language && SYNTAX[language];
  if (!syntax) return () => "code";

  const remaining = tokensIn(source, syntax);
  const tokens: Token[] = [];

  return (offset) => {
    while ((tokens.at(-1)?.end ?? 0) <= offset) {
      const next = remaining.next().value;
      if (!next) break;
      tokens.push(next);
    }

    const token = tokens[countWhile(tokens, ({ end }) => end <= offset)];
    return token && token.start <= offset ? token.region : "code";
  };
}

/** Replaces everything but line ends with spaces. */
export const blank = (text: string): string =>
  text.replace(/[^\n]+/g, (run) => " ".repeat(run.length));
const keep = (text: string): string => text;

/** The source with one function applied to the tokens' content, and another to the rest. */
function rewrite(
  source: string,
  tokens: readonly Token[],
  inside: typeof keep,
  outside: typeof keep,
): string {
  let result = "";
  let done = 0;
  for (const { content } of tokens) {
    const [start, end] = content;
    result += outside(source.slice(done, start)) + inside(source.slice(start, end));
    done = end;
  }
  return result + outside(source.slice(done));
}

export function splitSource(source: string, language: Language | undefined): SourceViews {
  const syntax = language && SYNTAX[language];
  if (!syntax) return { code: source, comments: blank(source), uncommented: source };

  const tokens = [...tokensIn(source, syntax)];
  const comments = tokens.filter(({ region }) => region === "comment");
  const strings = tokens.filter(({ region }) => region === "string");

  const uncommented = rewrite(source, comments, blank, keep);
  return {
    code: rewrite(uncommented, strings, blank, keep),
    comments: rewrite(source, comments, keep, blank),
    uncommented,
  };
}
