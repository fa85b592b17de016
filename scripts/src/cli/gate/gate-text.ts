import type {
  CheckResult,
  CheckStatus,
  Diagnostic,
  GateRun,
  LineFinding,
} from "../../gate/types.ts";
import { clip, count, oneLine } from "../../text/phrases.ts";
import { colour } from "../output.ts";

const ITEMS_SHOWN = 10;
const TAIL_LINES = 15;
const PAINT = { pass: colour.green, fail: colour.red, skip: colour.yellow };

export const MARKS: Record<CheckStatus, string> = { pass: "✓", fail: "✗", skip: "–" };
export const duration = (ms: number): string => `${(ms / 1000).toFixed(1)} s`;

function counts(check: CheckResult): string {
  const { measure, total, passed, errors, warnings, blocking, status } = check;
  return [
    measure,
    total !== null && passed !== null && `${passed}/${total} passed`,
    errors && count(errors, "error"),
    warnings && count(warnings, "warning"),
    status === "fail" && !blocking && "does not block",
  ]
    .filter(Boolean)
    .join(", ");
}

function timing({ cached, log, durationMs }: CheckResult): string {
  if (cached) return "cached";
  return log || durationMs > 0 ? duration(durationMs) : "";
}

function table(checks: readonly CheckResult[]): string[] {
  const rows = checks.map((check) => [
    `${MARKS[check.status]} ${check.status}`,
    check.name,
    timing(check),
    counts(check),
    check.command ? `${clip(oneLine(check.command), 60)} (${check.source})` : "",
  ]);

  const widthOf = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return checks.map(({ status }, at) => {
    const [result = "", ...rest] = (rows[at] ?? []).map((cell, column) =>
      cell.padEnd(widthOf(column)),
    );
    return [PAINT[status](result), ...rest.filter(Boolean)].join("  ").trimEnd();
  });
}

function firstItems(lines: readonly string[]): string[] {
  const more = lines.length > ITEMS_SHOWN ? [`and ${lines.length - ITEMS_SHOWN} more`] : [];
  return [...lines.slice(0, ITEMS_SHOWN).map((line) => clip(oneLine(line), 200)), ...more];
}

const section = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? ["", colour.bold(title), ...lines.map((line) => `  ${line}`)] : [];

function diagnosticLine({ file, line, test, message }: Diagnostic): string {
  const location = [file, line].filter((part) => part !== null).join(":");
  return [location, test, message].filter(Boolean).join(": ");
}

function explanation({ name, status, note, diagnostics, tail, log }: CheckResult): string[] {
  if (status !== "fail") return [];

  const cause =
    diagnostics.length > 0
      ? firstItems(diagnostics.map(diagnosticLine))
      : tail.split("\n").slice(-TAIL_LINES);

  return section(
    name,
    [note ?? "", ...cause, log ? colour.dim(`Log: ${log}`) : ""].filter(Boolean),
  );
}

const findings = (title: string, found: readonly LineFinding[]): string[] =>
  section(title, firstItems(found.map(({ file, line, snippet }) => `${file}:${line}: ${snippet}`)));

/** A run for people: a table of the checks, then whatever needs their attention. */
export function gateText(run: GateRun): string {
  const remarks = run.checks.filter(({ status, note }) => status !== "fail" && note);
  const verdict = run.passed ? colour.green("passed") : colour.red("failed");
  return [
    ...table(run.checks),
    ...run.checks.flatMap(explanation),
    ...findings("Debug artifacts", run.debugArtifacts),
    ...findings("Secrets", run.secrets),
    ...section("Notes", [...remarks.map(({ name, note }) => `${name}: ${note}`), ...run.notes]),
    "",
    `${run.variant} ${verdict} in ${duration(run.durationMs)}`,
  ].join("\n");
}
