import { type KeyReader, keyReader } from "./read-keys.ts";
import type { SessionConfig } from "./session-config.ts";

export interface GuardSettings {
  allowDestructiveOps: boolean;
  gates: SessionConfig["enforcement-gates"];
}

/** The two keys that the PreToolUse hook needs. If they cannot be read, every guard stays on. */
export function readGuardSettings(
  root: string,
  readConfig: KeyReader = keyReader(root),
): GuardSettings {
  const values = readConfig(["allow-destructive-ops", "enforcement-gates"]);
  return {
    allowDestructiveOps: values["allow-destructive-ops"],
    gates: values["enforcement-gates"],
  };
}
