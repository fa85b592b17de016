import { type Fields, fieldNamed, type ValueShape } from "./field.ts";
import type { Line } from "./markdown-lines.ts";
import { openBrackets, tidy, unwrap, withoutComment } from "./value-text.ts";

/** A key with its text still unread, since how to read it depends on the key. */
export interface ConfigEntry {
  key: string;
  /** The rest of the key's line. */
  value: string;
  line: number;
  /** The lines that carry the value on, or are nested under the key. */
  body: Line[];
}

export const BULLET = /^(?:[-*+•–]|\d{1,3}[.)])(?:\s+|$)/;
export const BLOCK_STRING = /^[|>][+-]?$/;
// With the `i` flag, the dashes would make V8 load its tables of letter case.
const KEY =
  /^([*_`"']{0,4})([a-zA-Z][\w. \u2010-\u2015-]{0,60}?)([*_`"']{0,4})\s{0,40}[:：=](?!\/\/)/;
const COLLECTIONS: ValueShape["kind"][] = ["list", "endpoints", "map", "block"];

/** Splits `key: value`, with the key plain, quoted, bold or in a code span, and the colon inside or outside. */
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
  const unclosed = [...opening.slice(0, Math.max(0, opening.length - closing.length))]
    .reverse()
    .join("");
  if (rest.trimStart().startsWith(unclosed)) {
    return { key, value: tidy(rest.trimStart().slice(unclosed.length)) };
  }

  // The marks go around the whole entry.
  const whole = withoutComment(item);
  const value = whole.endsWith(unclosed)
    ? whole.slice(head.length, -unclosed.length)
    : unwrap(whole).slice(head.length - 1);
  return { key, value: tidy(value) };
}

type Belongs = (line: Line) => boolean;

/** Decides, line by line, how far an entry reaches. */
function reachOf(
  head: Line,
  { key, value }: Pick<ConfigEntry, "key" | "value">,
  fields: Fields,
): Belongs {
  const kind = fieldNamed(fields, key)?.shape.kind;
  const start = withoutComment(value);
  const deeper: Belongs = (line) => line.indent > head.indent;
  const isKey: Belongs = (line) =>
    fieldNamed(fields, splitKey(line.text)?.key.split(".")[0] ?? "") !== undefined;
  const silent: Belongs = (line) => line.text === "" || line.text.startsWith("#");

  // A key with spaces in it is the start of a sentence.
  if (key.includes(" ")) return () => false;
  if (BLOCK_STRING.test(start)) return (line) => line.raw.trim() === "" || deeper(line);

  const collection = kind !== undefined && COLLECTIONS.includes(kind);
  if (start === "") {
    const flushItems = collection && !BULLET.test(head.text);
    const flushItem: Belongs = (line) =>
      line.indent === head.indent && BULLET.test(line.text) && !isKey(line);
    return (line) => silent(line) || deeper(line) || (flushItems && flushItem(line));
  }

  let last = start;
  let open = collection ? openBrackets(start) : 0;
  return (line) => {
    const goesOn = open > 0 || (collection ? last.endsWith(",") : /\s\\$/.test(last));
    if (!goesOn || (isKey(line) && !(open > 0 && deeper(line))) || (open <= 0 && !deeper(line))) {
      return false;
    }
    last = withoutComment(line.text);
    if (collection) open += openBrackets(last);
    return true;
  };
}

/** The entries of one level. Lines that are none are prose, and are passed over. */
export function readConfigEntries(lines: Line[], fields: Fields): ConfigEntry[] {
  const entries: ConfigEntry[] = [];
  for (let at = 0; at < lines.length; ) {
    const head = lines[at++] as Line;
    const pair = splitKey(head.text);
    if (!pair) continue;

    const belongs = reachOf(head, pair, fields);
    const first = at;
    while (at < lines.length && belongs(lines[at] as Line)) at++;
    entries.push(
      nestDotted({ ...pair, line: head.number, body: lines.slice(first, at) }, head, fields),
    );
  }

  return entries;
}

/** `express-path.enabled: false` is `express-path` with one nested entry. */
function nestDotted(entry: ConfigEntry, head: Line, fields: Fields): ConfigEntry {
  const [key = "", ...rest] = entry.key.split(".");
  if (rest.length === 0 || !fieldNamed(fields, key)) return entry;
  const nested = { ...head, text: `${rest.join(".")}: ${entry.value}` };
  return { key, value: "", line: entry.line, body: [nested, ...entry.body] };
}
