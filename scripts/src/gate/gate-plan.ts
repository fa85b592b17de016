import type { CheckKind } from "./types.ts";

export const STANDARD_KINDS = ["typecheck", "test", "lint"] as const;
export type StandardKind = (typeof STANDARD_KINDS)[number];

export interface PlannedCheck {
  name: string;
  kind: CheckKind;
  /** null where the check is switched off, or the stack has none. */
  command: string | null;
  source: string;
  /** Why there is no command. */
  note: string | null;
  /** True fails where its tool is missing, false never blocks, null does neither. */
  required: boolean | null;
  /** Relative to the project root. */
  cwd: string;
  /** A `detect` file that was absent. One that was present is not kept, so that deleting it switches nothing off. */
  awaits: string | null;
  paths: string[];
  needs: string[];
  timeoutSeconds: number;
  /** A JUnit XML or SARIF file, or a folder of them, relative to `cwd`. */
  results: string | null;
}

/** Everything that decides what the gate runs. Plain JSON, since a session pins it when it starts. */
export interface GatePlan {
  checks: PlannedCheck[];
  /** null runs checks side by side, except those that share a build folder. */
  parallel: boolean | null;
  /** Paths that the scan for debug artifacts and secrets leaves out. */
  scanExclude: string[];
  warnings: string[];
}
