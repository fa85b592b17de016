import { type KeyReader, keyReader } from "./read-keys.ts";
import type { SessionConfig } from "./session-config.ts";

export interface GuardSettings {
  allowDestructiveOps: boolean;
  gates: SessionConfig["enforcement-gates"];
}

/** The two keys that the per-tool-call hook needs. Whatever cannot be read leaves every guard on. */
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
