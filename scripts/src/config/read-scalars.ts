import { inlineEntries } from "./entry-text.ts";
import { type IntSetting, type Range, SESSION_TYPES, type ValueShape } from "./field.ts";
import { unwrap } from "./value-text.ts";

const FLAGS = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off"].map((word) => [word, false] as const),
]);

/** A keyword or number as it is compared: in lower case, without emphasis. */
export function wordOf(text: string): string {
  return text.replace(/^(\*{1,2}|_{1,2})([^*_]+)\1$/, "$2").toLowerCase();
}

export function readFlag(word: string): boolean | undefined {
  return FLAGS.get(word);
}

export function readNumber(word: string, whole: boolean): number | undefined {
  const number = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/.test(word) ? Number(word) : Number.NaN;
  return (whole ? Number.isSafeInteger(number) : Number.isFinite(number)) ? number : undefined;
}

/**
 * Reads `6`, `6 (deep: 18)` and `{default: 6, deep: 18}`. Each number is passed through `limit`.
 */
export function readInteger(
  word: string,
  limit: (number: number) => number,
): IntSetting | undefined {
  const plain = readNumber(word, true);
  if (plain !== undefined) return limit(plain);

  // Rewrite `6 (deep: 18)` as `default: 6, deep: 18`.
  const open = word.indexOf("(");
  const pairs =
    open > 0 && word.endsWith(")")
      ? `default: ${unwrap(word.slice(0, open).trim())}, ${word.slice(open + 1, -1)}`
      : word;
  const numbers: Record<string, number> = {};

  for (const { key, value } of inlineEntries(pairs, 0) ?? []) {
    const number = readNumber(unwrap(value), true);
    if (number === undefined || !["default", ...SESSION_TYPES].includes(key)) return undefined;
    numbers[key] = limit(number);
  }

  return numbers.default === undefined ? undefined : { default: numbers.default, ...numbers };
}

export function describeRange({ min, max, below }: Range): string {
  if (below !== undefined) return `from ${min} to under ${below}`;
  return max === undefined ? `from ${min} up` : `from ${min} to ${max}`;
}

/** What a key allows, for messages and for the docs. */
export function describeShape(shape: ValueShape): string {
  switch (shape.kind) {
    case "command":
      return "a command, or skip";
    case "text":
      return "text";
    case "flag":
      return "true or false";
    case "list":
      return "a list";
    case "endpoints":
      return "a list of http(s) URLs or of {name, url}";
    case "integer":
      return `${shape.auto ? "auto, or " : ""}a whole number ${describeRange(shape.range)}, which may differ by session type`;
    case "number":
      return `a ${shape.whole ? "whole " : ""}number ${describeRange(shape.range)}`;
    case "choice":
      return `one of ${shape.choices.join(", ")}`;
    case "map":
      return `a map from ${shape.names.join(", ")} to ${describeShape(shape.of)}`;
    case "block":
      return `a block with the keys ${Object.keys(shape.fields).join(", ")}`;
  }
}
