import type { GateRun } from "../types.ts";
import { diagnosticText, fingerprinted, problemsOf, type ReportedProblem } from "./problems.ts";

function severityOf({ check, blocking }: ReportedProblem): string {
  if (check === "secrets") return "blocker";
  return blocking ? "major" : "minor";
}

/** GitLab's code quality report, in which every entry needs a path and a line. */
export function toCodeQuality(run: GateRun): string {
  const entries = fingerprinted(problemsOf(run)).map((problem) => ({
    description: diagnosticText(problem),
    check_name: problem.check,
    fingerprint: problem.fingerprint,
    severity: severityOf(problem),
    location: { path: problem.file ?? ".", lines: { begin: problem.line ?? 1 } },
  }));
  return `${JSON.stringify(entries, null, 2)}\n`;
}
