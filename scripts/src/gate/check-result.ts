import type { PlannedCheck } from "./gate-plan.ts";
import type { CheckResult, CheckStatus, ParsedOutput } from "./types.ts";

export const EMPTY_OUTPUT: ParsedOutput = {
  total: null,
  passed: null,
  failed: null,
  skipped: null,
  errors: null,
  warnings: null,
  diagnostics: [],
  complete: false,
};

/** The fields of a result that always come from the current plan, even if a receipt is reused. */
export function checkIdentity(
  check: PlannedCheck,
): Pick<CheckResult, "name" | "kind" | "cwd" | "source" | "blocking"> {
  return {
    name: check.name,
    kind: check.kind,
    cwd: check.cwd,
    source: check.source,
    blocking: check.required !== false,
  };
}

/** The result of a check that did not run. */
export function notRun(
  check: PlannedCheck,
  note: string | null,
  status: CheckStatus = "skip",
): CheckResult {
  const { command } = check;
  return {
    ...checkIdentity(check),
    status,
    command,
    durationMs: 0,
    cached: false,
    log: null,
    tail: "",
    note,
    ...EMPTY_OUTPUT,
  };
}

/** The sum of counts, or null where one of them could not be read. */
export function sumOf(counts: readonly (number | null)[]): number | null {
  const known = counts.filter((amount) => amount !== null);
  if (known.length === 0 || known.length < counts.length) return null;
  return known.reduce((a, b) => a + b);
}
