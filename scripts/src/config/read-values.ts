import type { ConfigEntry } from "./entries.ts";
import { childrenOf, entryText, itemsOf } from "./entry-text.ts";
import { defaultsOf, type Field, type Fields, field, fieldNamed, type Range } from "./field.ts";
import { readEndpoints } from "./read-endpoints.ts";
import { readFlag, readInteger, readNumber, wordOf } from "./read-scalars.ts";
import { unwrap } from "./value-text.ts";

/** Something that the reader saw. `path` is the key with its parents, as in `vault-sync.mode`. */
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

function limiter(
  range: Range,
  fallback: unknown,
  path: string,
  entry: ConfigEntry,
  reading: ReadContext,
): (got: number) => number {
  return (got) => {
    const tooHigh = range.below !== undefined && got >= range.below;
    const used = tooHigh
      ? Number(fallback)
      : Math.min(Math.max(got, range.min), range.max ?? Infinity);
    if (!reading.checkRanges || used === got) return got;
    reading.observations.push({ kind: "out-of-range", path, entry, range, got, used });
    return used;
  };
}

function noValue({ shape, default: fallback }: Field): unknown {
  if (shape.kind === "command") return null;
  return Array.isArray(fallback) ? [] : fallback;
}

/** The value of one entry; undefined where it does not fit its key. `earlier` is what a block adds to. */
function readValue(
  key: Field,
  entry: ConfigEntry,
  earlier: unknown,
  path: string,
  reading: ReadContext,
): unknown {
  const { shape } = key;
  const word = wordOf(entryText(entry));
  if (shape.kind === "choice") {
    const said = shape.aliases && Object.hasOwn(shape.aliases, word) ? shape.aliases[word] : word;
    const chosen = shape.choices.find((choice) => choice === said);
    const off = word === "none" || readFlag(word) === false;
    const meant =
      chosen ??
      (off ? shape.choices.find((choice) => choice === "off" || choice === "none") : undefined);
    if (meant) return meant;
  }

  if (word === "none" || word === "null" || word === "~") return noValue(key);

  switch (shape.kind) {
    case "command":
      return word === "skip" ? word : entryText(entry, "shell");
    case "text":
      return entryText(entry, "prose");
    case "choice":
      return undefined;
    case "flag":
      return readFlag(word);
    case "list":
      return itemsOf(entry)?.map(unwrap);
    case "endpoints":
      return readEndpoints(entry);
    case "integer":
      if (shape.auto && word === "auto") return word;
      return readInteger(word, limiter(shape.range, key.default, path, entry, reading));
    case "number": {
      const number = readNumber(word, shape.whole);
      return number === undefined
        ? undefined
        : limiter(shape.range, key.default, path, entry, reading)(number);
    }
    case "map": {
      const fields = Object.fromEntries(
        shape.names.map((name) => [name, field(shape.of, undefined, "")]),
      );
      const children = childrenOf(entry, fields);
      return children && readValues(fields, children, reading, earlier as Values, `${path}.`);
    }
    case "block": {
      // `express-path: false` is short for its `enabled`.
      const short = "enabled" in shape.fields && readFlag(word) !== undefined;
      const children = short ? [{ ...entry, key: "enabled" }] : childrenOf(entry, shape.fields);
      return children && readValues(shape.fields, children, reading, earlier as Values, `${path}.`);
    }
  }
}

/** Lays entries over `base`. The last of two equal keys wins; blocks and maps add up. */
export function readValues(
  fields: Fields,
  entries: ConfigEntry[],
  reading: ReadContext,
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
      reading.observations.push({ kind: "unknown", path, entry, known });
      continue;
    }
    if (last.get(entry.key) !== entry && key.shape.kind !== "block" && key.shape.kind !== "map") {
      continue;
    }

    const got = entryText(entry, key.shape.kind === "text" ? "prose" : undefined);
    if (got === "") {
      reading.observations.push({ kind: "empty", path, entry, field: key });
      continue;
    }
    if (key.default === undefined && /^(?:none|null|~)$/i.test(got)) continue;

    const value = readValue(key, entry, values[entry.key], path, reading);
    if (value !== undefined) values[entry.key] = value;
    reading.observations.push(
      value === undefined
        ? { kind: "bad", path, entry, field: key, got }
        : { kind: "set", path, entry, field: key },
    );
  }

  return values;
}
