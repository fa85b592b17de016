import type { Language } from "./languages.ts";

/** Views of one text, each as long as the text, so that an offset or a line number holds in all of them. */
export interface SourceViews {
  /** Comments and the insides of strings are blank. */
  code: string;
  /** Everything but comments is blank. */
  comments: string;
  /** Only comments are blank. */
  uncommented: string;
}

const SLASH_COMMENT = String.raw`\/\/.*|\/\*[^]*?(?:\*\/|$)`;
const oneLine = (quote: string): string => String.raw`${quote}(?:[^${quote}\\\n]|\\[^])*${quote}`;
const manyLines = (quote: string): string => String.raw`${quote}(?:[^\\]|\\[^])*?${quote}`;
const QUOTED = `${oneLine('"')}|${oneLine("'")}`;
const TRIPLE_QUOTED = `${manyLines('"""')}|${manyLines("'''")}`;
// A slash opens a regular expression only where a value cannot have ended.
const REGEX_LITERAL = String.raw`\/(?<=(?:^|[\n=(,:;!&|?[{]|=>|\breturn)[ \t]{0,80}\/)(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/`;
const HEREDOC = String.raw`<<<?[~-]?['"]?(?<tag>[A-Z_]{2,})\b[^]*?\n\s*\k<tag>\b`;

const tokens = (comment: string, text: string, more = ""): RegExp =>
  new RegExp(`(?<comment>${comment})|(?<text>${text})${more}`, "g");

const TOKENS: Record<Language, RegExp | undefined> = {
  javascript: tokens(`${SLASH_COMMENT}|<!--[^]*?-->`, `${QUOTED}|${REGEX_LITERAL}`, "|[`{}]"),
  python: tokens("#.*", `${TRIPLE_QUOTED}|${QUOTED}`),
  ruby: tokens(String.raw`#.*|(?<![^\n])=begin[^]*?\n=end`, `${HEREDOC}|${QUOTED}`),
  rust: tokens(
    SLASH_COMMENT,
    String.raw`(?<=\b[bc]?r)(?<hashes>#*)"[^]*?"\k<hashes>|${manyLines('"')}|'(?:[^'\\]|\\.[^']{0,8})'`,
  ),
  go: tokens(SLASH_COMMENT, `${QUOTED}|\`[^\`]*\``),
  php: tokens(String.raw`${SLASH_COMMENT}|#(?!\[).*`, `${HEREDOC}|${QUOTED}`),
  "c-like": tokens(SLASH_COMMENT, `${TRIPLE_QUOTED}|${QUOTED}`),
  "hash-comments": tokens(String.raw`(?<!\S)#.*`, QUOTED),
  prose: undefined,
};
const TEMPLATE_TEXT = /(?:[^`\\$]+|\\.|\$(?!\{))*/sy;

type Span = [start: number, end: number];

function findSpans(source: string, pattern: RegExp): { comments: Span[]; strings: Span[] } {
  const [comments, strings]: [Span[], Span[]] = [[], []];
  // For each open brace, whether it is a template's `${`.
  const braces: boolean[] = [];
  pattern.lastIndex = 0;
  for (let token = pattern.exec(source); token; token = pattern.exec(source)) {
    if (token.groups?.comment) comments.push([token.index, pattern.lastIndex]);
    else if (token.groups?.text) strings.push([token.index + 1, pattern.lastIndex - 1]);
    else if (token[0] === "{") braces.push(false);
    else if (token[0] === "`" || braces.pop()) {
      TEMPLATE_TEXT.lastIndex = pattern.lastIndex;
      const end = pattern.lastIndex + (TEMPLATE_TEXT.exec(source)?.[0].length ?? 0);
      strings.push([pattern.lastIndex, end]);
      if (source[end] === "$") braces.push(true);
      pattern.lastIndex = end + (source[end] === "$" ? 2 : 1);
    }
  }
  return { comments, strings };
}

const blank = (text: string): string => text.replace(/[^\n]+/g, (run) => " ".repeat(run.length));
const keep = (text: string): string => text;

function paint(source: string, spans: readonly Span[], inside: typeof keep, outside: typeof keep): string {
  let [painted, done] = ["", 0];
  for (const [start, end] of spans) {
    painted += outside(source.slice(done, start)) + inside(source.slice(start, end));
    done = end;
  }
  return painted + outside(source.slice(done));
}

/** Tells code from strings and comments. It is a lexer, not a parser, so it also reads code that does not compile. */
export function splitSource(source: string, language: Language | undefined): SourceViews {
  const pattern = language && TOKENS[language];
  if (!pattern) return { code: source, comments: blank(source), uncommented: source };
  const { comments, strings } = findSpans(source, pattern);
  const uncommented = paint(source, comments, blank, keep);
  return {
    code: paint(uncommented, strings, blank, keep),
    comments: paint(source, comments, keep, blank),
    uncommented,
  };
}
