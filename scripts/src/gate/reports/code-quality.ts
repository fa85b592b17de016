import type { GateRun } from "../types.ts";
import { diagnosticText, fingerprinted, problemsOf } from "./problems.ts";

/** GitLab's code quality report, in which every entry needs a path and a line. */
export function toCodeQuality(run: GateRun): string {
  const entries = fingerprinted(problemsOf(run)).map((problem) => ({
    description: diagnosticText(problem),
    check_name: problem.check,
    fingerprint: problem.fingerprint,
    severity: problem.check === "secrets" ? "blocker" : problem.blocking ? "major" : "minor",
    location: { path: problem.file ?? ".", lines: { begin: problem.line ?? 1 } },
  }));
  return `${JSON.stringify(entries, null, 2)}\n`;
}
