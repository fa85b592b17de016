import type { ConfigEntry } from "./entries.ts";
import { childrenOf, entryText, itemsOf } from "./entry-text.ts";
import {
  defaultsOf,
  type Field,
  type Fields,
  field,
  fieldNamed,
  type Range,
  type ValueShape,
} from "./field.ts";
import { readEndpoints } from "./read-endpoints.ts";
import { readFlag, readInteger, readNumber, wordOf } from "./read-scalars.ts";
import { unwrap } from "./value-text.ts";

/**
 * What was noticed about one entry, for errors, warnings and `--explain`. `path` is the key with
 * its parents, as in `vault-sync.mode`.
 */
export type Observation = { path: string; entry: ConfigEntry } & (
  | { kind: "set" | "empty"; field: Field }
  | { kind: "bad"; field: Field; got: string }
  | { kind: "out-of-range"; range: Range; got: number; used: number }
  | { kind: "unknown"; known: string[] }
);

export interface ReadContext {
  observations: Observation[];
  checkRanges: boolean;
}

type Values = Record<string, unknown>;

/**
 * Makes a function that brings a number into range, and records it if it had to. A number at or
 * over an exclusive limit becomes the default.
 */
function rangeLimiter(
  range: Range,
  fallback: unknown,
  path: string,
  entry: ConfigEntry,
  context: ReadContext,
): (got: number) => number {
  return (got) => {
    const tooHigh = range.below !== undefined && got >= range.below;
    const used = tooHigh
      ? Number(fallback)
      : Math.min(Math.max(got, range.min), range.max ?? Infinity);
    if (!context.checkRanges || used === got) return got;
    context.observations.push({ kind: "out-of-range", path, entry, range, got, used });
    return used;
  };
}

/** What `none`, `null` or `~` means for a key. */
function emptyValue({ shape, default: fallback }: Field): unknown {
  if (shape.kind === "command") return null;
  return Array.isArray(fallback) ? [] : fallback;
}

function readChoice(
  { choices, aliases }: Extract<ValueShape, { kind: "choice" }>,
  word: string,
): string | undefined {
  const name = aliases && Object.hasOwn(aliases, word) ? aliases[word] : word;
  const chosen = choices.find((choice) => choice === name);
  if (chosen) return chosen;

  const meansOff = word === "none" || readFlag(word) === false;
  return meansOff ? choices.find((choice) => choice === "off" || choice === "none") : undefined;
}

/**
 * The value of one entry, or undefined if it is not valid for its key. A block or a map is merged
 * into `earlier`, its value so far.
 */
function readValue(
  key: Field,
  entry: ConfigEntry,
  earlier: unknown,
  path: string,
  context: ReadContext,
): unknown {
  const { shape } = key;
  const word = wordOf(entryText(entry));
  if (shape.kind === "choice") {
    const chosen = readChoice(shape, word);
    if (chosen) return chosen;
  }

  if (word === "none" || word === "null" || word === "~") return emptyValue(key);

  switch (shape.kind) {
    case "command":
      return word === "skip" ? word : entryText(entry, "shell");
    case "text":
      return entryText(entry, "prose");
    case "choice":
      return undefined;
    case "flag":
      return shape.aliases && Object.hasOwn(shape.aliases, word)
        ? shape.aliases[word]
        : readFlag(word);
    case "list":
      return itemsOf(entry)?.map(unwrap);
    case "endpoints":
      return readEndpoints(entry);
    case "integer":
      if (shape.auto && word === "auto") return word;
      return readInteger(word, rangeLimiter(shape.range, key.default, path, entry, context));
    case "number": {
      const number = readNumber(word, shape.whole);
      return number === undefined
        ? undefined
        : rangeLimiter(shape.range, key.default, path, entry, context)(number);
    }
    case "map": {
      const fields = Object.fromEntries(
        shape.names.map((name) => [name, field(shape.of, undefined, "")]),
      );
      const children = childrenOf(entry, fields);
      return children && readValues(fields, children, context, earlier as Values, `${path}.`);
    }
    case "block": {
      // `express-path: false` is short for `express-path.enabled: false`.
      const isShorthand = "enabled" in shape.fields && readFlag(word) !== undefined;
      const children = isShorthand
        ? [{ ...entry, key: "enabled" }]
        : childrenOf(entry, shape.fields);
      return children && readValues(shape.fields, children, context, earlier as Values, `${path}.`);
    }
  }
}

/**
 * Applies entries on top of `base`. If a key is repeated the last one wins, except that blocks and
 * maps are merged.
 */
export function readValues(
  fields: Fields,
  entries: ConfigEntry[],
  context: ReadContext,
  base: Values | null = defaultsOf(fields),
  prefix = "",
): Values {
  const values = { ...base };
  const last = new Map(entries.map((entry) => [entry.key, entry]));
  const known = Object.keys(fields);

  for (const entry of entries) {
    const path = prefix + entry.key;
    const key = fieldNamed(fields, entry.key);
    if (!key) {
      context.observations.push({ kind: "unknown", path, entry, known });
      continue;
    }

    const isMerged = key.shape.kind === "block" || key.shape.kind === "map";
    if (!isMerged && last.get(entry.key) !== entry) continue;

    const got = entryText(entry, key.shape.kind === "text" ? "prose" : undefined);
    if (got === "") {
      context.observations.push({ kind: "empty", path, entry, field: key });
      continue;
    }
    // Only the keys of a map have no default. For them, `none` is the same as leaving them out.
    if (key.default === undefined && /^(?:none|null|~)$/i.test(got)) continue;

    const value = readValue(key, entry, values[entry.key], path, context);
    if (value === undefined) {
      context.observations.push({ kind: "bad", path, entry, field: key, got });
    } else {
      values[entry.key] = value;
      context.observations.push({ kind: "set", path, entry, field: key });
    }
  }

  return values;
}
