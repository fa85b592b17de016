import { configEntries } from "./config-entries.ts";
import type { Entry } from "./entries.ts";
import { findConfig } from "./find-config.ts";
import { KEYS } from "./keys.ts";
import { readValues } from "./read-values.ts";
import { DEFAULT_CONFIG, type SessionConfig } from "./session-config.ts";

export type KeyReader = <Key extends keyof SessionConfig>(keys: Key[]) => Pick<SessionConfig, Key>;

/** Reads keys as `readKeys` does, and the file once at most. */
export function keyReader(root: string): KeyReader {
  let entries: Entry[] | undefined;
  return (keys: string[]) => {
    try {
      entries ??= entriesOf(root);
      const wanted = entries.filter(({ key }) => keys.includes(key));
      return readValues(KEYS, wanted, { observations: [], checkRanges: false }) as SessionConfig;
    } catch {
      return DEFAULT_CONFIG;
    }
  };
}

function entriesOf(root: string): Entry[] {
  const found = findConfig(root);
  return found ? configEntries(found) : [];
}

/** Some keys of Session Config, for hooks, which go on whatever is wrong: what cannot be read has its default. */
export function readKeys<Key extends keyof SessionConfig>(root: string, keys: Key[]): Pick<SessionConfig, Key> {
  return keyReader(root)(keys);
}
