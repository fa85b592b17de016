// How each language writes comments and strings. A pattern that has matched its opening delimiter
// never fails: where the closing one is missing, it matches with the group `unclosed`, which tells
// the lexer how far it searched.
import type { Language } from "./languages.ts";

export interface Syntax {
  comments: RegExp[];
  strings: RegExp[];
  /** JavaScript's template literals, in which `${…}` is code again. */
  hasTemplates?: true;
}

const sticky = (pattern: string): RegExp => new RegExp(pattern, "y");
const between = (opener: string, closer: string, step = "[^]"): RegExp =>
  sticky(`${opener}${step}*?(?:${closer}|(?<unclosed>$))`);
const singleLine = (quote: string): RegExp =>
  sticky(String.raw`${quote}(?:[^${quote}\\\n]+|\\[^])*(?:${quote}|(?<unclosed>))`);
const multiLine = (quote: string): RegExp => between(quote, quote, String.raw`(?:[^\\]|\\[^]?)`);

const SLASH_COMMENTS = [/\/\/.*/y, /\/\*[\s\S]*?(?:\*\/|$)/y];
/** In Ruby and Elixir, `#{` interpolates, also in a regex or a `%w(…)` that is not lexed here. */
const HASH_UNLESS_INTERPOLATION = /(?<!\\)#(?!\{).*/y;
const QUOTED = [singleLine('"'), singleLine("'")];
const TRIPLE_QUOTED = [multiLine('"""'), multiLine("'''")];
/** A slash opens a regular expression only where it cannot be a division: not after a value. */
const REGEX_LITERAL =
  /\/(?<=(?:^|[\n=(,:;!&|?[{]|=>|\breturn)[ \t]{0,80}\/)(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\]?)+(?:\/|(?<unclosed>))/y;
const HEREDOC = between(
  String.raw`<<<?[~-]?['"]?(?<tag>[A-Z_]{2,})\b`,
  String.raw`\n[^\S\n]*\k<tag>\b`,
);
/**
 * Matched from its first `#` or quote. The group `prefix` adds the `r` before that to the token.
 */
const RUST_RAW_STRING = between(
  String.raw`(?<=\b(?<prefix>[bc]?r))(?<hashes>#*)"`,
  String.raw`"\k<hashes>`,
);
/** One character or one escape, so that the quote of a lifetime such as `'a` opens nothing. */
const RUST_CHARACTER = /'(?:[^'\\]|\\.[^']{0,8})'/y;

const C_LIKE: Syntax = { comments: SLASH_COMMENTS, strings: [...TRIPLE_QUOTED, ...QUOTED] };

export const SYNTAX: Record<Language, Syntax | undefined> = {
  javascript: {
    comments: [...SLASH_COMMENTS, between("<!--", "-->")],
    strings: [...QUOTED, REGEX_LITERAL],
    hasTemplates: true,
  },
  python: { comments: [/#.*/y], strings: [...TRIPLE_QUOTED, ...QUOTED] },
  ruby: {
    comments: [
      HASH_UNLESS_INTERPOLATION,
      between(String.raw`(?<![^\n])=begin`, String.raw`\n=end`),
    ],
    strings: [HEREDOC, ...QUOTED],
  },
  rust: { comments: SLASH_COMMENTS, strings: [RUST_RAW_STRING, multiLine('"'), RUST_CHARACTER] },
  go: { comments: SLASH_COMMENTS, strings: [...QUOTED, between("`", "`")] },
  php: { comments: [...SLASH_COMMENTS, /#(?!\[).*/y], strings: [HEREDOC, ...QUOTED] },
  jvm: C_LIKE,
  // A backslash escapes nothing in a raw string.
  csharp: { comments: SLASH_COMMENTS, strings: [between('"""', '"""'), ...QUOTED] },
  c: C_LIKE,
  swift: C_LIKE,
  elixir: { comments: [HASH_UNLESS_INTERPOLATION], strings: [...TRIPLE_QUOTED, ...QUOTED] },
  // Only at the start of a word: `$#` and `${name#prefix}` are code.
  shell: { comments: [/(?<![^\s;])#.*/y], strings: QUOTED },
  stylesheet: C_LIKE,
  "hash-comments": { comments: [/(?<!\S)#.*/y], strings: QUOTED },
  prose: undefined,
};
