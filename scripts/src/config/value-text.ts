// Helpers that scan the text of a value. Values are not parsed as YAML, because `true`, `a: b` and
// `**/*.ts` are all valid commands. Each scan takes linear time.

const QUOTES: Record<string, string> = { '"': '"', "'": "'", "`": "`", "“": "”", "‘": "’" };
const BLANK = /[\s\u200b-\u200d\u2060]/;

/** `trim`, for zero-width spaces too. */
export function tidy(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && BLANK.test(text.charAt(start))) start++;
  while (end > start && BLANK.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

/** The index of the last character of the quote or code span that opens at `start`, or -1. */
function quoteEnd(text: string, start: number): number {
  const opener = text.charAt(start);
  if (text.startsWith("``", start)) {
    const end = text.indexOf("``", start + 2);
    return end < 0 ? -1 : end + 1;
  }

  for (let at = start + 1; at < text.length; at++) {
    if (opener === '"' && text[at] === "\\") at++;
    else if (text[at] === QUOTES[opener]) return at;
  }
  return -1;
}

/**
 * Yields each index outside quotes. In a shell command a quote may open inside a word, whereas in
 * prose that is an apostrophe.
 */
function* unquoted(text: string, shell = false): Generator<number> {
  // Quote characters that are known to have no partner, so that the search is not repeated.
  const unclosed = new Set<string>();
  for (let at = 0; at < text.length; at++) {
    const char = text.charAt(at);
    if (shell && char === "\\") {
      at++;
    } else if (!QUOTES[char] || unclosed.has(char) || (!shell && /\w/.test(text.charAt(at - 1)))) {
      yield at;
    } else {
      const end = quoteEnd(text, at);
      if (end < 0) unclosed.add(char);
      else at = end;
    }
  }
}

/**
 * Turns no-break and other Unicode spaces into plain ones. Those inside the quotes of a shell
 * command may be intended, and stay.
 */
export function withPlainSpaces(text: string, shell: boolean): string {
  // Plain ASCII has none, and the tables behind \p{Zs} are slow to load.
  if (Buffer.byteLength(text) === text.length) return text;
  if (!shell || !/\p{Zs}(?<! )/u.test(text)) return text.replace(/\p{Zs}/gu, " ");

  const chars = text.split("");
  for (const at of unquoted(text, true)) if (/\p{Zs}/u.test(text.charAt(at))) chars[at] = " ";
  return chars.join("");
}

/** Where an HTML comment opens outside quotes, or -1. */
export function htmlCommentStart(text: string): number {
  if (text.includes("<!--")) {
    for (const at of unquoted(text)) if (text.startsWith("<!--", at)) return at;
  }
  return -1;
}

/** Drops a `# …` or `<!-- … -->` tail. In prose, `#12` is no comment. */
export function withoutComment(text: string, style: "shell" | "prose" | "plain" = "plain"): string {
  for (const at of unquoted(text, style === "shell")) {
    if (text.startsWith("<!--", at)) return tidy(text.slice(0, at));
    if (text[at] !== "#" || !BLANK.test(text[at - 1] ?? " ")) continue;
    if (style !== "prose" || BLANK.test(text[at + 1] ?? " ")) return tidy(text.slice(0, at));
  }
  return tidy(text);
}

/** Drops the quotes or backticks around a whole value. `"a" && "b"` keeps its own. */
export function unwrap(text: string): string {
  const opener = text.charAt(0);
  const end = QUOTES[opener] ? quoteEnd(text, 0) : -1;
  if (end < 0) return text;

  const after = text.slice(end + 1);
  if (opener === "`") {
    const ticks = text.startsWith("``") ? 2 : 1;
    // After a code span, punctuation or a note such as "(slow)" is not part of the value.
    const onlyNoteFollows = /^(?:[.,;]?$|\s+(?:[(—–]|- ))/.test(after);
    return onlyNoteFollows ? tidy(text.slice(ticks, end + 1 - ticks)) : text;
  }
  if (after !== "") return text;

  const inner = text.slice(1, -1);
  return opener === '"' && inner.includes('\\"') ? inner.replace(/\\(["\\])/g, "$1") : inner;
}

/** Each index outside quotes, with the number of brackets that are open after it. */
function* depths(text: string): Generator<[at: number, depth: number]> {
  let depth = 0;
  for (const at of unquoted(text)) {
    if ("[{(".includes(text.charAt(at))) depth++;
    if ("]})".includes(text.charAt(at))) depth--;
    yield [at, depth];
  }
}

/** Brackets opened less brackets closed. */
export function openBrackets(text: string): number {
  let open = 0;
  for (const [, depth] of depths(text)) open = depth;
  return open;
}

/**
 * What stands between a pair of brackets around the whole text. `[id]/page.tsx` has no such pair.
 */
export function insideBrackets(text: string, pair: "[]" | "{}"): string | undefined {
  if (text[0] !== pair[0] || text.at(-1) !== pair[1]) return undefined;
  for (const [at, depth] of depths(text)) {
    if (depth === 0) return at === text.length - 1 ? text.slice(1, -1) : undefined;
  }
  return undefined;
}

/** Splits at commas and line ends, but not those in quotes or in `*.{ts,tsx}`. */
export function splitItems(text: string): string[] {
  const items: string[] = [];
  let start = 0;
  for (const [at, depth] of depths(text)) {
    if (depth > 0 || (text[at] !== "," && text[at] !== "\n")) continue;
    items.push(text.slice(start, at));
    start = at + 1;
  }
  return [...items, text.slice(start)].map(tidy).filter(Boolean);
}
