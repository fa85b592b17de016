import { configEntries } from "./config-entries.ts";
import { findConfig } from "./find-config.ts";
import { KEYS } from "./keys.ts";
import { readValues } from "./read-values.ts";
import { DEFAULT_CONFIG, type SessionConfig } from "./session-config.ts";

/** Some keys of Session Config, for hooks, which go on whatever is wrong: what cannot be read has its default. */
export function readKeys<Key extends keyof SessionConfig>(root: string, keys: Key[]): Pick<SessionConfig, Key> {
  try {
    const found = findConfig(root);
    const wanted = (found ? configEntries(found) : []).filter(({ key }) => keys.includes(key as Key));
    return readValues(KEYS, wanted, { observations: [], checkRanges: false }) as SessionConfig;
  } catch {
    return DEFAULT_CONFIG;
  }
}
