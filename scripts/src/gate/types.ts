/**
 * Which checks a run makes. `baseline` runs the type check and all tests; `incremental` and
 * `per-file` narrow the tests to some files; `full-gate` runs every check and scans added lines.
 */
export type Variant = "baseline" | "incremental" | "per-file" | "full-gate";
export type CheckStatus = "pass" | "fail" | "skip";
export type CheckKind = "typecheck" | "test" | "lint" | "other";

/** One failure, complete enough to act on without the log. */
export interface Diagnostic {
  /** Relative to the project root, with forward slashes, where it lies inside it. */
  file: string | null;
  line: number | null;
  test: string | null;
  message: string;
}

/** What a tool's output says. A count that could not be read is null, never 0. */
export interface ParsedOutput {
  /** Tests that were counted, and how they ended. */
  total: number | null;
  passed: number | null;
  failed: number | null;
  skipped: number | null;
  /** A type checker's or linter's counts. */
  errors: number | null;
  warnings: number | null;
  diagnostics: Diagnostic[];
  /**
   * True only if `diagnostics` is known to list every failure, so that a comparison with the
   * baseline cannot miss a new one.
   */
  complete: boolean;
}

/** A page at one size, as the screens check found it. */
export interface Screenshot {
  page: string;
  size: string;
  /** `new` has no baseline, `broken` has errors, and `rewritten` has one that an agent wrote. */
  status: "same" | "changed" | "new" | "broken" | "rewritten";
  /** The percentage of pixels that differ from the baseline, and the most that may. */
  percent: number | null;
  threshold: number;
  errors: string[];
  /** Relative to the project root. */
  baseline: string;
  /** PNG files in the state folder. Only those of the latest runs are kept. */
  before: string | null;
  after: string | null;
  diff: string | null;
  /** Of `after`, so that what is accepted is what was shown. */
  hash: string | null;
  /** The percentage of pixels that match the page's design, and a PNG of those that do not. */
  design?: { score: number; diff: string };
}

export interface CheckResult extends ParsedOutput {
  name: string;
  kind: CheckKind;
  status: CheckStatus;
  /** False where a failure is reported and does not block. */
  blocking: boolean;
  command: string | null;
  /** The folder that it runs in, relative to the project root. Absent in older records. */
  cwd?: string;
  /** Where the command came from. */
  source: string;
  durationMs: number;
  cached: boolean;
  log: string | null;
  /** The last lines of output, secrets masked. */
  tail: string;
  /** Why it was skipped or cut short. */
  note: string | null;
  /** What a computed check measured, in a few words. */
  measure?: string;
  screens?: Screenshot[];
  /** Set if the command could not start, or was stopped before it finished. */
  fault?: "missing-tool" | "timeout" | "interrupted";
}

/** A debug artifact or a secret in an added line. The snippet is masked. */
export interface LineFinding {
  file: string;
  line: number;
  snippet: string;
  rule: string;
}

/** How the scan of added lines went. With `skip` it was not run, or not on what is committed. */
export interface ScanStatus {
  status: CheckStatus;
  note: string | null;
}

/** Something in the project that no check covers. */
export interface Unchecked {
  /** A folder or a manifest, relative to the project root. */
  path: string;
  reason: string;
}

export interface GateRun {
  variant: Variant;
  passed: boolean;
  /**
   * The `snapshotTree` that the checks ran on; null outside git, or if files changed during the
   * run.
   */
  tree: string | null;
  durationMs: number;
  checks: CheckResult[];
  debugArtifacts: LineFinding[];
  secrets: LineFinding[];
  notes: string[];
  /** The commit or tree that changes were measured from, if one was given or found. */
  base?: string;
  /** Absent where the run does not scan. */
  scan?: ScanStatus;
  unchecked?: Unchecked[];
  /** The files that a narrowed run was given, or found changed. */
  files?: string[];
  /** In a session: the checks that failed and then passed on the same files. */
  flaky?: { check: string; tests: string[] }[];
}

/** A reason why a gate fails: a check, debug artifacts, secrets, or having nothing to run. */
export interface GateFailure {
  check: string;
  command: string | null;
  diagnostics: Diagnostic[];
  tail: string;
  log: string | null;
}
