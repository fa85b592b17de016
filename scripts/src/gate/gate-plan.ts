import type { CheckKind, Unchecked } from "./types.ts";

export const STANDARD_KINDS = ["typecheck", "test", "lint"] as const;
export type StandardKind = (typeof STANDARD_KINDS)[number];

export interface PlannedCheck {
  name: string;
  kind: CheckKind;
  /** null where the check is switched off, is computed, or the stack has none. */
  command: string | null;
  source: string;
  /** Why there is no command. */
  note: string | null;
  /** true: a missing tool fails the check. false: a failure does not block. null: neither. */
  required: boolean | null;
  /** Relative to the project root. */
  cwd: string;
  /**
   * The policy's `detect` file, if it was absent at planning time; the check is skipped until it
   * exists. A file that was present is not recorded, so deleting it cannot switch the check off.
   */
  awaits: string | null;
  /** If the changed files are known, the check runs only when one of them matches. */
  paths: string[];
  /** Names of the checks that must end first. */
  needs: string[];
  timeoutSeconds: number;
  /** A JUnit XML or SARIF file, or a folder of them, relative to `cwd`. */
  results: string | null;
  /** For a check that Wavegate computes itself: its key in the policy, and what that holds. */
  computed?: { key: string; options: object };
  /** Why detection chose it, or what a computed check asks. */
  why?: string;
  /** Variables that it gets where the user has not set them. */
  env?: Record<string, string>;
}

/** Whether the gate chose the command, from a manifest or from CI. */
export const isDetected = ({ source }: Pick<PlannedCheck, "source">): boolean =>
  source === "detected" || source === "ci";

/**
 * Everything that decides what the gate runs. Plain JSON, because a session stores the plan when it
 * starts and keeps using that copy.
 */
export interface GatePlan {
  checks: PlannedCheck[];
  /** null runs checks side by side, except those that share a build folder. */
  parallel: boolean | null;
  /** Paths that the scan for debug artifacts and secrets leaves out. */
  scanExclude: string[];
  warnings: string[];
  /** The folders of the parts below the root, outer ones first. Older plans lack these three. */
  parts?: string[];
  unchecked?: Unchecked[];
  /** The folders of fixtures, examples and vendored code that have a manifest. */
  passedOver?: string[];
  /** In a session: the folder whose checks these are, where that is not the root. */
  folder?: string;
}
