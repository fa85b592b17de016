import type { CheckResult, GateRun } from "../gate/types.ts";
import type { Weakening } from "./kinds.ts";
import { weakening } from "./weakening.ts";

/** The tests that really ran, or null where the run was partial or its count is unknown. */
function testsRun({ status, total, skipped, complete }: CheckResult): number | null {
  // A run that crashed or stopped at its first failure says nothing of how many tests there are.
  if (total === null || status === "skip" || (status === "fail" && !complete)) return null;
  return total - (skipped ?? 0);
}

/**
 * The checks that run fewer tests than in the baseline, or pass and no longer say how many. Variants that run only related tests are
 * not compared.
 */
export function testCountFell(baseline: GateRun, run: GateRun): Weakening[] {
  if ([baseline, run].some(({ variant }) => variant === "incremental" || variant === "per-file")) {
    return [];
  }

  const findings: Weakening[] = [];
  for (const check of run.checks) {
    const old = baseline.checks.find(({ name }) => name === check.name);
    // Even if the baseline stopped early, there were at least as many tests as it ran.
    const before = old && testsRun({ ...old, complete: true });
    const now = testsRun(check);
    if (before && check.status === "pass" && check.total === null) {
      const message = `The check "${check.name}" ran ${before} tests at the start of the session, and now ends without saying how many it ran.`;
      const finding = weakening(
        "test-count-fell",
        { file: "", line: null },
        `${check.name}:unreadable`,
        message,
      );
      findings.push({ ...finding, final: true });
    }
    if (!before || now === null || now >= before) continue;

    const subject = `${check.name}:${before}:${now}`;
    const message = `The check "${check.name}" ran ${before} tests at the start of the session and runs ${now} now.`;
    findings.push(weakening("test-count-fell", { file: "", line: null }, subject, message));
  }
  return findings;
}
