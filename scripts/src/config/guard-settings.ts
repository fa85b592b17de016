import { configEntries } from "./config-entries.ts";
import { findConfig } from "./find-config.ts";
import { KEYS } from "./keys.ts";
import { readValues } from "./read-values.ts";
import type { SessionConfig } from "./session-config.ts";

export interface GuardSettings {
  allowDestructiveOps: boolean;
  gates: SessionConfig["enforcement-gates"];
}

/** The two keys that the per-tool-call hook needs. Whatever cannot be read leaves every guard on. */
export function readGuardSettings(root: string): GuardSettings {
  try {
    const found = findConfig(root);
    const entries = found ? configEntries(found) : [];
    const wanted = entries.filter(({ key }) => key === "allow-destructive-ops" || key === "enforcement-gates");
    const values = readValues(KEYS, wanted, { observations: [], checkRanges: false }) as SessionConfig;
    return { allowDestructiveOps: values["allow-destructive-ops"], gates: values["enforcement-gates"] };
  } catch {
    return { allowDestructiveOps: false, gates: null };
  }
}
