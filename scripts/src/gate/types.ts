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
  /** True only where `diagnostics` is known to hold every failure, so that a new one cannot hide. */
  complete: boolean;
}

export interface CheckResult extends ParsedOutput {
  name: string;
  kind: CheckKind;
  status: CheckStatus;
  /** False where a failure is reported and does not block. */
  blocking: boolean;
  command: string | null;
  /** Where the command came from. */
  source: string;
  durationMs: number;
  cached: boolean;
  log: string | null;
  /** The last lines of output, secrets masked. */
  tail: string;
  /** Why it was skipped or cut short. */
  note: string | null;
  /** Why it did not run to an end of its own, where that is so. */
  fault?: "missing-tool" | "timeout" | "interrupted";
}

/** A debug artifact or a secret in an added line. The snippet is masked. */
export interface LineFinding {
  file: string;
  line: number;
  snippet: string;
  rule: string;
}

export interface GateRun {
  variant: Variant;
  passed: boolean;
  /** The `snapshotTree` that the checks ran on; null outside git, and where it changed during the run. */
  tree: string | null;
  durationMs: number;
  checks: CheckResult[];
  debugArtifacts: LineFinding[];
  secrets: LineFinding[];
  notes: string[];
  /** The files that a narrowed run was given, or found changed. */
  files?: string[];
}

/** Something that keeps a gate red: a check, the debug artifacts, the secrets, or having nothing to run. */
export interface GateFailure {
  check: string;
  command: string | null;
  diagnostics: Diagnostic[];
  tail: string;
  log: string | null;
}
