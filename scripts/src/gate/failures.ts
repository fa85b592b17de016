import type { CheckResult, Diagnostic, GateFailure, GateRun, LineFinding } from "./types.ts";

/** What stays the same when code above a failure is edited. */
function identity({ file, test, message }: Diagnostic): string {
  return JSON.stringify([
    file,
    test ?? message.replace(/:\d+(:\d+)?\b|\(\d+,\d+\)|\blines? \d+/gi, ""),
  ]);
}

function notAmong(now: readonly Diagnostic[], before: readonly Diagnostic[]): Diagnostic[] {
  const unmatched = new Map<string, number>();
  for (const key of before.map(identity)) unmatched.set(key, (unmatched.get(key) ?? 0) + 1);
  return now.filter((diagnostic) => {
    const key = identity(diagnostic);
    const left = unmatched.get(key) ?? 0;
    unmatched.set(key, left - 1);
    return left <= 0;
  });
}

const isListed = ({ complete, diagnostics }: CheckResult): boolean =>
  complete && diagnostics.length > 0;
const grew = (now: number | null, before: number | null): boolean =>
  now !== null && before !== null && now > before;

/** The new part of a failed check, or undefined where it fails only as it did before. */
function newPart(now: CheckResult, before: CheckResult | undefined): Diagnostic[] | undefined {
  if (before?.status !== "fail" || now.fault !== before.fault) return now.diagnostics;
  const fresh = notAmong(now.diagnostics, before.diagnostics);
  // Failures that could be listed were accepted one by one. A crash in their place may hide anything.
  if (isListed(before)) return fresh.length > 0 || !isListed(now) ? fresh : undefined;
  return grew(now.failed, before.failed) || grew(now.errors, before.errors) ? fresh : undefined;
}

function checkFailures(run: GateRun, baseline: GateRun | undefined): GateFailure[] {
  return run.checks.flatMap((check) => {
    if (check.status !== "fail" || !check.blocking) return [];
    const before = baseline?.checks.find(({ name }) => name === check.name);
    const diagnostics = newPart(check, before);
    const tail = [check.tail, check.note].filter(Boolean).join("\n");
    return diagnostics
      ? { check: check.name, command: check.command, diagnostics, tail, log: check.log }
      : [];
  });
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

/** The baseline counts too, so that a session can ask the user about it before work begins. */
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
