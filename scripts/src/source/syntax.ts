// How comments and strings are written. A pattern that has met its opener always matches: where the closer is missing,
// with the group `unclosed`, so that the lexer learns how far it searched.
import type { Language } from "./languages.ts";

export interface Syntax {
  comments: RegExp[];
  strings: RegExp[];
  hasTemplates?: true;
}

const sticky = (pattern: string): RegExp => new RegExp(pattern, "y");
const between = (opener: string, closer: string, step = "[^]"): RegExp =>
  sticky(`${opener}${step}*?(?:${closer}|(?<unclosed>$))`);
const oneLine = (quote: string): RegExp =>
  sticky(String.raw`${quote}(?:[^${quote}\\\n]+|\\[^])*(?:${quote}|(?<unclosed>))`);
const manyLines = (quote: string): RegExp => between(quote, quote, String.raw`(?:[^\\]|\\[^]?)`);

const SLASH_COMMENTS = [/\/\/.*/y, /\/\*[\s\S]*?(?:\*\/|$)/y];
const QUOTED = [oneLine('"'), oneLine("'")];
const TRIPLE_QUOTED = [manyLines('"""'), manyLines("'''")];
// A slash opens a regular expression only where a value cannot have ended.
const REGEX_LITERAL =
  /\/(?<=(?:^|[\n=(,:;!&|?[{]|=>|\breturn)[ \t]{0,80}\/)(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\]?)+(?:\/|(?<unclosed>))/y;
const HEREDOC = between(
  String.raw`<<<?[~-]?['"]?(?<tag>[A-Z_]{2,})\b`,
  String.raw`\n[^\S\n]*\k<tag>\b`,
);
const RAW_STRING = between(String.raw`(?<=\b[bc]?r)(?<hashes>#*)"`, String.raw`"\k<hashes>`);

export const SYNTAX: Record<Language, Syntax | undefined> = {
  javascript: {
    comments: [...SLASH_COMMENTS, between("<!--", "-->")],
    strings: [...QUOTED, REGEX_LITERAL],
    hasTemplates: true,
  },
  python: { comments: [/#.*/y], strings: [...TRIPLE_QUOTED, ...QUOTED] },
  ruby: {
    comments: [/#.*/y, between(String.raw`(?<![^\n])=begin`, String.raw`\n=end`)],
    strings: [HEREDOC, ...QUOTED],
  },
  rust: {
    comments: SLASH_COMMENTS,
    strings: [RAW_STRING, manyLines('"'), /'(?:[^'\\]|\\.[^']{0,8})'/y],
  },
  go: { comments: SLASH_COMMENTS, strings: [...QUOTED, between("`", "`")] },
  php: { comments: [...SLASH_COMMENTS, /#(?!\[).*/y], strings: [HEREDOC, ...QUOTED] },
  "c-like": { comments: SLASH_COMMENTS, strings: [...TRIPLE_QUOTED, ...QUOTED] },
  "hash-comments": { comments: [/(?<!\S)#.*/y], strings: QUOTED },
  prose: undefined,
};
