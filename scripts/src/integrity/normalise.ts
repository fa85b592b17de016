/**
 * Code as tokens joined by single spaces, without what a formatter may add or change: the kind of
 * quotes, quotes around keys, trailing commas, semicolons, parentheses and backslashes.
 */
export function normalise(text: string): string {
  const bare = text.replace(/['`]/g, '"').replace(/,(?=\s*(?:[)\]}]|$))|[;()\\]/g, " ");
  const withBareKeys = bare.replace(/"(\w+)"(?=\s*:)/g, "$1");
  return (withBareKeys.match(/[\p{L}\d_$]+|\S/gu) ?? []).join(" ");
}

// A string, a number or a keyword value. An escaped quote opens no string: otherwise each one
// inside an unclosed string would start another search to the end of the text.
const LITERAL =
  /(?<!\\)(["'`])(?:(?!\1)[^\\]|\\.)*\1|-?\b\d[\d_.]*\b|\b(?:true|false|null|undefined|True|False|None|nil)\b/gs;

export function literalsIn(text: string): string[] {
  return (text.match(LITERAL) ?? []).map(normalise);
}

/** Normalised code without its literal values. */
export function withoutLiterals(text: string): string {
  return normalise(text.replace(LITERAL, " "));
}
