import { BLOCK_STRING, BULLET, type ConfigEntry, readConfigEntries, splitKey } from "./entries.ts";
import type { Fields } from "./field.ts";
import {
  insideBrackets,
  splitItems,
  unwrap,
  withoutComment,
  withPlainSpaces,
} from "./value-text.ts";

/** The text of a YAML-style block string: `|` keeps its line ends, and `>` folds them. */
function blockString(style: string, { body }: ConfigEntry): string {
  const rawLines = body.map(({ raw }) => raw.trimEnd());
  const margin = rawLines.reduce(
    (least, raw) => (raw.trim() ? Math.min(least, raw.search(/\S/)) : least),
    Infinity,
  );
  const text = rawLines
    .map((raw) => raw.slice(margin))
    .join("\n")
    .trim();

  return style.startsWith(">") ? text.replace(/\n+/g, (ends) => ends.slice(1) || " ") : text;
}

function linesOf({ value, body }: ConfigEntry, style?: "shell" | "prose"): string[] {
  return [value, ...body.map(({ text }) => text)]
    .map((text) => withoutComment(text, style))
    .filter(Boolean);
}

function typedText(entry: ConfigEntry, style?: "shell" | "prose"): string {
  const start = withoutComment(entry.value);
  if (BLOCK_STRING.test(start)) return blockString(start, entry);
  const lines = linesOf(entry, style);
  if (start === "" && lines.length === 1) return unwrap(lines.join("").replace(BULLET, ""));
  return unwrap(lines.join("\n"));
}

/** An entry's value as one string, without its comment and the quotes or backticks around it. */
export function entryText(entry: ConfigEntry, style?: "shell" | "prose"): string {
  return withPlainSpaces(typedText(entry, style), style === "shell");
}

/**
 * The text of a list or a map. Backticks around the whole collection are dropped, but not those
 * that belong to one item.
 */
function collectionText(entry: ConfigEntry): string {
  const lines = linesOf(entry).filter((line) => !BLOCK_STRING.test(line));
  const text = withPlainSpaces(lines.map((line) => line.replace(BULLET, "")).join("\n"), false);
  const bare = unwrap(text);

  const isBracketed = /^[[{]/.test(bare);
  const isOneCodeSpan = text.startsWith("`") && entry.body.every((line) => !line.text);
  return isBracketed || isOneCodeSpan ? bare : text;
}

/**
 * The items of `[a, b]`, of `a, b` or of a bulleted list; undefined where a bracket is left open.
 */
export function itemsOf(entry: ConfigEntry): string[] | undefined {
  const text = collectionText(entry);
  if (text.startsWith("[") && !text.includes("]")) return undefined;
  return splitItems(insideBrackets(text, "[]") ?? text);
}

/** The entries of `{a: 1, b: 2}` or `a: 1, b: 2`; undefined where the text is no such thing. */
export function inlineEntries(text: string, line: number): ConfigEntry[] | undefined {
  const pairs = splitItems(insideBrackets(text, "{}") ?? text).map(splitKey);
  return pairs.every((pair) => pair !== undefined)
    ? pairs.map((pair) => ({ ...pair, line, body: [] }))
    : undefined;
}

/** The entries of a map or block, written on one line or nested. */
export function childrenOf(entry: ConfigEntry, fields: Fields): ConfigEntry[] | undefined {
  const text = collectionText(entry);
  if (withoutComment(entry.value) !== "" || text.startsWith("{")) {
    return inlineEntries(text, entry.line);
  }
  const children = readConfigEntries(entry.body, fields);
  return children.length > 0 ? children : undefined;
}
