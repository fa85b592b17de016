// A computed check has no command: Wavegate works out its result from a top-level key of the policy.
import type { GatePlan, PlannedCheck } from "./gate-plan.ts";
import type { CheckResult } from "./types.ts";
import type { WorkingTree } from "./working-tree.ts";

/** What every such key may hold beside its own options. */
export interface ComputedOptions {
  required?: boolean;
  needs?: string[];
}

export interface ComputeContext<Options> {
  root: string;
  plan: GatePlan;
  /** Its `cwd` is the folder of the policy's project, which paths in the options start from. */
  check: PlannedCheck;
  options: Options;
  /** Undefined outside git. */
  working: WorkingTree | undefined;
  /** In a session: the files that it changed. Other changes are the user's. */
  files: readonly string[] | undefined;
  /** The checks that have ended, which includes every command of this run. */
  results: readonly CheckResult[];
  /** False where nothing that an earlier run worked out may be used. */
  usesCache: boolean;
  signal: AbortSignal | undefined;
}

/** The gate fills in the rest, and masks secrets. */
export type ComputedResult = Pick<CheckResult, "status"> & Partial<CheckResult>;

/**
 * The code of a computed check. It is called before any command starts, so that it can note how
 * things stood, and returns what is called once they have all ended.
 */
export type Compute<Options> = (
  early: Omit<ComputeContext<Options>, "results">,
) => (context: ComputeContext<Options>) => Promise<ComputedResult>;

/** A measure judges a change, so it is computed only in a git repository. */
export type MeasureContext<Options> = ComputeContext<Options> & { working: WorkingTree };
export type Measure<Options> = (
  early: Omit<ComputeContext<Options>, "results">,
) => (context: MeasureContext<Options>) => Promise<ComputedResult>;

export interface ComputedKind<Options> {
  /** What it checks, as a sentence for `gate --explain`. */
  describe(options: Options): string;
  /** The commands that it needs, unless the policy names them. */
  needs(check: PlannedCheck): boolean;
  /** It reads what those commands write, so their receipts count only if it has one too. */
  readsOutput?: boolean;
  /** It is computed even if one of them has failed. */
  despiteFailures?: boolean;
  /** It judges changed lines, so it needs git and a base. */
  ofChanges?: boolean;
  /** A failure does not block unless the policy says `required`. */
  isAdvisory?: boolean;
  load(): Promise<Compute<Options>>;
}
