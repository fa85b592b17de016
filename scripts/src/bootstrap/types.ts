import type { LoadedConfig } from "../config/load-config.ts";
import type { Stack, StackCommands } from "../gate/detect/project-files.ts";
import type { PlannedCheck } from "../gate/gate-plan.ts";
import type { Part } from "../gate/parts/find-parts.ts";
import type { Style } from "./style.ts";

/** Each tier writes everything that the one before it writes, and more. */
export const TIERS = ["fast", "standard", "deep"] as const;
export type BootstrapTier = (typeof TIERS)[number];

export interface BootstrapProject {
  root: string;
  config: LoadedConfig;
  /** Those of every part. */
  stacks: Stack[];
  /** The root first. */
  parts: Part[];
  checks: PlannedCheck[];
  style: Style;
}

/**
 * What bootstrap intends for one file, before it has looked at what is on disk. `path` is relative
 * to the root and has forward slashes.
 */
export type FilePlan = { path: string } & (
  | {
      kind: "new";
      text: string;
      /** `--upgrade` may rewrite it for as long as nobody has edited it. */
      renewable?: true;
      /** What the user has to do once it is written. */
      next?: string[];
    }
  | { kind: "edit"; bytes: Buffer; next?: string[] }
  | { kind: "leave"; reason: string }
);

/** A test and lint set-up, and the stack's commands once it is in place. */
export interface ToolSetUp {
  files: FilePlan[];
  commands: StackCommands;
}

export interface FileOutcome {
  path: string;
  action: "create" | "update" | "keep";
  reason?: string;
}
