import type { ConfigLine } from "./config-lines.ts";
import { type Fields, fieldNamed, type ValueShape } from "./field.ts";
import { openBrackets, tidy, unwrap, withoutComment } from "./value-text.ts";

/** A key with its value still unparsed, since how to parse it depends on the key. */
export interface ConfigEntry {
  key: string;
  /** The rest of the key's line. */
  value: string;
  line: number;
  /** The lines that continue the value, or are nested under the key. */
  body: ConfigLine[];
}

export const BULLET = /^(?:[-*+•–]|\d{1,3}[.)])(?:\s+|$)/;
export const BLOCK_STRING = /^[|>][+-]?$/;
// Captures the opening marks (emphasis or quotes), the name and the closing marks before a `:` or
// `=`. It has no `i` flag, since with the Unicode dashes that would make V8 load its case tables.
const KEY =
  /^([*_`"']{0,4})([a-zA-Z][\w. \u2010-\u2015-]{0,60}?)([*_`"']{0,4})\s{0,40}[:：=](?!\/\/)/;
const COLLECTIONS: ValueShape["kind"][] = ["list", "endpoints", "map", "block"];

/**
 * Splits `key: value`, with the key plain, quoted, bold or in a code span, and the colon inside or
 * outside.
 */
export function splitKey(text: string): Pick<ConfigEntry, "key" | "value"> | undefined {
  const item = tidy(text.replace(BULLET, "").replace(/^-(?=[a-z*`])/i, ""));
  const match = KEY.exec(item);
  if (!match) return undefined;

  const [head, opening = "", name = "", closing = ""] = match;
  const key = name
    .trim()
    .toLowerCase()
    .replace(/[_\u2010-\u2015]/g, "-");
  const rest = item.slice(head.length);
  // Marks that are still open at the colon, as in `**key:** value`, in the order that closes them.
  const unclosed = [...opening.slice(0, Math.max(0, opening.length - closing.length))]
    .reverse()
    .join("");
  if (rest.trimStart().startsWith(unclosed)) {
    return { key, value: tidy(rest.trimStart().slice(unclosed.length)) };
  }

  // The marks enclose the whole entry, as in `**key: value**`.
  const whole = withoutComment(item);
  const value = whole.endsWith(unclosed)
    ? whole.slice(head.length, -unclosed.length)
    : unwrap(whole).slice(head.length - 1);
  return { key, value: tidy(value) };
}

type LineTest = (line: ConfigLine) => boolean;

/**
 * Makes a test for whether a line still belongs to the entry at `head`. The test keeps state, so
 * call it on each following line in order.
 */
function continuationMatcher(
  head: ConfigLine,
  { key, value }: Pick<ConfigEntry, "key" | "value">,
  fields: Fields,
): LineTest {
  const kind = fieldNamed(fields, key)?.shape.kind;
  const start = withoutComment(value);
  const isDeeper: LineTest = (line) => line.indent > head.indent;
  const isKey: LineTest = (line) =>
    fieldNamed(fields, splitKey(line.text)?.key.split(".")[0] ?? "") !== undefined;
  const isBlankOrComment: LineTest = (line) => line.text === "" || line.text.startsWith("#");

  // A key with spaces in it is the start of a sentence.
  if (key.includes(" ")) return () => false;
  if (BLOCK_STRING.test(start)) return (line) => line.raw.trim() === "" || isDeeper(line);

  const isCollection = kind !== undefined && COLLECTIONS.includes(kind);
  if (start === "") {
    const allowsUnindentedItems = isCollection && !BULLET.test(head.text);
    const isUnindentedItem: LineTest = (line) =>
      line.indent === head.indent && BULLET.test(line.text) && !isKey(line);
    return (line) =>
      isBlankOrComment(line) || isDeeper(line) || (allowsUnindentedItems && isUnindentedItem(line));
  }

  // A value that starts on the key's line goes on while a bracket is open, or after a trailing
  // comma (in a collection) or backslash.
  let last = start;
  let open = isCollection ? openBrackets(start) : 0;

  return (line) => {
    if (open > 0) {
      if (isKey(line) && !isDeeper(line)) return false;
    } else {
      const isUnfinished = isCollection ? last.endsWith(",") : /\s\\$/.test(last);
      if (!isUnfinished || isKey(line) || !isDeeper(line)) return false;
    }

    last = withoutComment(line.text);
    if (isCollection) open += openBrackets(last);
    return true;
  };
}

/** The entries of one nesting level. Any other line is prose, and is skipped. */
export function readConfigEntries(lines: ConfigLine[], fields: Fields): ConfigEntry[] {
  const entries: ConfigEntry[] = [];
  for (let at = 0; at < lines.length; ) {
    const head = lines[at++] as ConfigLine;
    const pair = splitKey(head.text);
    if (!pair) continue;

    const continues = continuationMatcher(head, pair, fields);
    const first = at;
    while (at < lines.length && continues(lines[at] as ConfigLine)) at++;

    const entry = { ...pair, line: head.number, body: lines.slice(first, at) };
    entries.push(nestDotted(entry, head, fields));
  }

  return entries;
}

/** `express-path.enabled: false` is `express-path` with one nested entry. */
function nestDotted(entry: ConfigEntry, head: ConfigLine, fields: Fields): ConfigEntry {
  const [key = "", ...rest] = entry.key.split(".");
  if (rest.length === 0 || !fieldNamed(fields, key)) return entry;
  const nested = { ...head, text: `${rest.join(".")}: ${entry.value}` };
  return { key, value: "", line: entry.line, body: [nested, ...entry.body] };
}
