import { configEntries } from "./config-entries.ts";
import type { ConfigEntry } from "./entries.ts";
import { defaultsOf } from "./field.ts";
import { findConfig } from "./find-config.ts";
import { KEYS } from "./keys.ts";
import { readValues } from "./read-values.ts";
import type { Outline } from "./section.ts";
import type { SessionConfig } from "./session-config.ts";

export type KeyReader = <Key extends keyof SessionConfig>(keys: Key[]) => Pick<SessionConfig, Key>;

/**
 * A quick test of whether the file may set any of the keys, which saves parsing its entries.
 * However a key is spelt, its words are all on one line.
 */
function mayMention({ lines }: Outline, keys: string[]): boolean {
  const texts = lines.map(({ text }) => text.toLowerCase());
  return keys
    .map((key) => key.split("-"))
    .some((words) => texts.some((text) => words.every((word) => text.includes(word))));
}

/** Like `readKeys`, but for several calls: the file is read once at most. */
export function keyReader(
  root: string,
  find = (): Outline | undefined => findConfig(root),
): KeyReader {
  let found: Outline | undefined;
  let entries: ConfigEntry[] | undefined;

  function entriesFor(keys: string[]): ConfigEntry[] {
    found ??= find();
    if (!found || !mayMention(found, keys)) return [];
    entries ??= configEntries(found);
    return entries.filter(({ key }) => keys.includes(key));
  }

  return (keys) => {
    const fields = Object.fromEntries(keys.map((key) => [key, KEYS[key]]));
    try {
      return readValues(fields, entriesFor(keys), {
        observations: [],
        checkRanges: false,
      }) as SessionConfig;
    } catch {
      return defaultsOf(fields) as SessionConfig;
    }
  };
}

/**
 * Reads some keys of Session Config and never throws, since a hook has to go on whatever is wrong.
 * A key that cannot be read has its default.
 */
export function readKeys<Key extends keyof SessionConfig>(
  root: string,
  keys: Key[],
): Pick<SessionConfig, Key> {
  return keyReader(root)(keys);
}
