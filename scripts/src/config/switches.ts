import type { SessionConfig } from "./session-config.ts";

export const isOn = ({ enabled, mode }: { enabled: boolean; mode: string }): boolean =>
  enabled && mode !== "off";

const CHECKED_AT_CLOSE = [
  "docs-orchestrator",
  "drift-check",
  "vault-sync",
  "vault-staleness",
  "vault-integration",
] as const;

export function hasCloseChecks(config: SessionConfig): boolean {
  return config["discovery-on-close"] || CHECKED_AT_CLOSE.some((key) => isOn(config[key]));
}
