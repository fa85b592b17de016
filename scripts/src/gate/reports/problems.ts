import { createHash } from "node:crypto";
import { isAbsolute, posix } from "node:path";
import type { CheckResult, Diagnostic, GateRun, LineFinding } from "../types.ts";

/** Something that a report shows, whichever part of the gate found it. */
export interface ReportedProblem extends Diagnostic {
  check: string;
  blocking: boolean;
}

function checkProblems({
  name,
  blocking,
  diagnostics,
  note,
  tail,
}: CheckResult): ReportedProblem[] {
  const message = [note, tail].filter(Boolean).join("\n") || "The check failed with no output.";
  const found =
    diagnostics.length > 0 ? diagnostics : [{ file: null, line: null, test: null, message }];
  return found.map((diagnostic) => ({ ...diagnostic, check: name, blocking }));
}

function findingProblems(check: string, findings: readonly LineFinding[]): ReportedProblem[] {
  return findings.map(({ file, line, rule, snippet }) => {
    return { check, blocking: true, file, line, test: null, message: `${rule}: ${snippet}` };
  });
}

/**
 * Everything that failed. A failed run always has a blocking problem, so that no report of it looks
 * clean.
 */
export function problemsOf(run: GateRun): ReportedProblem[] {
  const problems = [
    ...run.checks.filter(({ status }) => status === "fail").flatMap(checkProblems),
    ...findingProblems("debug-artifacts", run.debugArtifacts),
    ...findingProblems("secrets", run.secrets),
  ];
  if (run.passed || problems.some(({ blocking }) => blocking)) return problems;

  const message = run.notes.join("\n") || "The gate failed.";
  return [
    ...problems,
    { check: "gate", blocking: true, file: null, line: null, test: null, message },
  ];
}

/** The run with its paths from the repository's root, where CI services look for them. */
export function fromRepositoryRoot(run: GateRun, folder: string): GateRun {
  const moved = <Place extends { file: string | null }>(place: Place): Place =>
    place.file === null || isAbsolute(place.file)
      ? place
      : { ...place, file: posix.join(folder, place.file) };

  return {
    ...run,
    checks: run.checks.map((check) => ({ ...check, diagnostics: check.diagnostics.map(moved) })),
    debugArtifacts: run.debugArtifacts.map(moved),
    secrets: run.secrets.map(moved),
  };
}

export function diagnosticText({ test, message }: Diagnostic): string {
  return test ? `${test}: ${message}` : message;
}

export function fileAndLine({ file, line }: Diagnostic): string {
  return [file, file && line].filter(Boolean).join(":");
}

/**
 * Gives each problem a fingerprint that is unique in the run and does not change when lines move.
 */
export function fingerprinted(
  problems: readonly ReportedProblem[],
): (ReportedProblem & { fingerprint: string })[] {
  const repeats = new Map<string, number>();
  return problems.map((problem) => {
    const identity = JSON.stringify([problem.check, problem.file, problem.test ?? problem.message]);
    const repeat = repeats.get(identity) ?? 0;
    repeats.set(identity, repeat + 1);
    return {
      ...problem,
      fingerprint: createHash("sha256").update(`${identity}${repeat}`).digest("hex"),
    };
  });
}
