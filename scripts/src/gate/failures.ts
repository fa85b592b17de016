import { quotePosix } from "../process/quote.ts";
import { findCredentials } from "../secrets/find-credentials.ts";
import { maskSpans } from "../secrets/spans.ts";
import type { CheckResult, Diagnostic, GateFailure, GateRun, LineFinding } from "./types.ts";

/**
 * Identifies a failure across runs. It leaves out line numbers, which change with any edit above.
 */
function identity({ file, test, message }: Diagnostic): string {
  if (test !== null) return JSON.stringify([file, test]);

  // A session begun on 0.1.0 has a baseline in which fewer kinds of credential were masked.
  const masked = maskSpans(message, findCredentials(message));
  return JSON.stringify([file, masked.replace(/:\d+(:\d+)?\b|\(\d+,\d+\)|\blines? \d+/gi, "")]);
}

/** The diagnostics of `now` that `before` lacks. Equal ones are matched one for one. */
export function notAmong(now: readonly Diagnostic[], before: readonly Diagnostic[]): Diagnostic[] {
  const unmatched = new Map<string, number>();
  for (const key of before.map(identity)) unmatched.set(key, (unmatched.get(key) ?? 0) + 1);
  return now.filter((diagnostic) => {
    const key = identity(diagnostic);
    const left = unmatched.get(key) ?? 0;
    unmatched.set(key, left - 1);
    return left <= 0;
  });
}

/** Whether the check's diagnostics are known to be all of its failures. */
const isListed = ({ complete, diagnostics }: CheckResult): boolean =>
  complete && diagnostics.length > 0;
const grew = (now: number | null, before: number | null): boolean =>
  now !== null && before !== null && now > before;

/** The new part of a failed check, or undefined where it fails only as it did before. */
function newPart(now: CheckResult, before: CheckResult | undefined): Diagnostic[] | undefined {
  if (before?.status !== "fail" || now.fault !== before.fault) return now.diagnostics;

  const fresh = notAmong(now.diagnostics, before.diagnostics);
  // The user accepted the listed failures only. If the list is now incomplete, as after a crash, it
  // may hide new ones, so the check counts as newly failing.
  if (isListed(before)) return fresh.length > 0 || !isListed(now) ? fresh : undefined;
  return grew(now.failed, before.failed) || grew(now.errors, before.errors) ? fresh : undefined;
}

function checkFailures(run: GateRun, baseline: GateRun | undefined): GateFailure[] {
  const failures: GateFailure[] = [];

  for (const check of run.checks) {
    if (check.status !== "fail" || !check.blocking) continue;

    const before = baseline?.checks.find(({ name }) => name === check.name);
    const diagnostics = newPart(check, before);
    if (!diagnostics) continue;

    const tail = [check.tail, check.note].filter(Boolean).join("\n");
    // An agent that is given the failure starts in the root.
    const { cwd = "." } = check;
    const command =
      cwd === "." ? check.command : check.command && `cd ${quotePosix(cwd)} && ${check.command}`;
    failures.push({ check: check.name, command, diagnostics, tail, log: check.log });
  }
  return failures;
}

function findingFailures(check: string, findings: readonly LineFinding[]): GateFailure[] {
  const diagnostics = findings.map(({ file, line, rule, snippet }) => ({
    file,
    line,
    test: null,
    message: `${rule}: ${snippet}`,
  }));
  return findings.length > 0 ? [{ check, command: null, diagnostics, tail: "", log: null }] : [];
}

const lacksTool = ({ fault }: CheckResult): boolean => fault === "missing-tool";

/**
 * Whether missing tools left no check to run. A baseline is included, so that a session can ask the
 * user before work begins.
 */
export function hadNothingToRun({ variant, checks }: GateRun): boolean {
  const isWhole = variant === "full-gate" || variant === "baseline";
  return (
    isWhole &&
    checks.some(lacksTool) &&
    checks.every((check) => lacksTool(check) || check.status === "skip")
  );
}

function emptyFailures(run: GateRun, baseline: GateRun | undefined): GateFailure[] {
  if (!hadNothingToRun(run) || (baseline && hadNothingToRun(baseline))) return [];
  const notes = new Set(run.checks.filter(lacksTool).map(({ note }) => note));
  const tail = `Missing tools left nothing to run. ${[...notes].join(" ")}`;
  return [{ check: "nothing-to-run", command: null, diagnostics: [], tail, log: null }];
}

/** What keeps a run red. With a baseline, only what is new since. */
export function failuresOf(run: GateRun, baseline?: GateRun): GateFailure[] {
  return [
    ...checkFailures(run, baseline),
    ...findingFailures("debug-artifacts", run.debugArtifacts),
    ...findingFailures("secrets", run.secrets),
    ...emptyFailures(run, baseline),
  ];
}
