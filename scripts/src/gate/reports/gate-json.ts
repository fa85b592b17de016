import { clip } from "../../text/phrases.ts";
import { sumOf } from "../check-result.ts";
import type { CheckKind, CheckResult, CheckStatus, GateRun } from "../types.ts";

const DIAGNOSTICS_SHOWN = 20;
const MESSAGE_LENGTH = 500;
const OUTPUT_LINES = 5;

const lastLines = (text: string): string => text.split("\n").slice(-OUTPUT_LINES).join("\n");
const seconds = (ms: number): number => Math.round(ms / 10) / 100;

function details(check: CheckResult): object {
  const { command, cwd = ".", source, durationMs, cached, log, note, diagnostics } = check;
  return {
    command,
    cwd,
    source,
    duration_seconds: seconds(durationMs),
    cached,
    log,
    note,
    diagnostics: diagnostics
      .slice(0, DIAGNOSTICS_SHOWN)
      .map((diagnostic) => ({ ...diagnostic, message: clip(diagnostic.message, MESSAGE_LENGTH) })),
    diagnostics_omitted: Math.max(0, diagnostics.length - DIAGNOSTICS_SHOWN),
  };
}

function checkJson(check: CheckResult): object {
  const { name, kind, status, blocking, total, passed, failed, skipped, errors, warnings, tail } =
    check;
  const counts = { total, passed, failed, skipped, errors, warnings };
  const measured = check.measure !== undefined && { measure: check.measure };
  return {
    name,
    kind,
    status,
    blocking,
    ...counts,
    ...measured,
    ...(check.screens && { screens: check.screens }),
    ...details(check),
    output: lastLines(tail),
  };
}

interface KindSummary {
  status: CheckStatus;
  output: string;
  /** The details of the check that best explains the status. */
  details: object;
  count(key: "total" | "passed" | "failed" | "errors" | "warnings"): number | null;
}

/** Combines all checks of one kind, since a monorepo has several. */
function summarise({ checks }: GateRun, kind: CheckKind): KindSummary {
  const ofKind = checks.filter((check) => check.kind === kind);
  const ran = ofKind.filter(({ status }) => status !== "skip");
  const representative = ran.find(({ status }) => status === "fail") ?? ran[0] ?? ofKind[0];

  return {
    status: representative?.status ?? "skip",
    output: lastLines(representative?.tail ?? ""),
    details: representative ? details(representative) : {},
    count: (key) => sumOf(ran.map((check) => check[key])),
  };
}

/** The errors of a failed check. There is always one, even if no diagnostic could be read. */
function errorsOf({ name, diagnostics, note, tail }: CheckResult): object[] {
  const message = note ?? (lastLines(tail) || "It failed.");
  const errors =
    diagnostics.length > 0
      ? diagnostics.slice(0, DIAGNOSTICS_SHOWN)
      : [{ file: null, line: null, test: null, message }];

  return errors.map((error) => ({
    check: name,
    ...error,
    message: clip(error.message, MESSAGE_LENGTH),
  }));
}

function variantFields(run: GateRun): object {
  const typecheck = summarise(run, "typecheck");
  const test = summarise(run, "test");
  const lint = summarise(run, "lint");

  const entry = (kind: KindSummary, more = {}): object => ({
    status: kind.status,
    ...more,
    ...kind.details,
  });

  switch (run.variant) {
    case "baseline":
      return {
        typecheck: entry(typecheck, { output: typecheck.output }),
        test: entry(test, { output: test.output }),
        typecheck_output: typecheck.output,
        test_output: test.output,
      };
    case "incremental":
      return {
        typecheck: typecheck.status,
        test: test.status,
        errors: run.checks.filter(({ status }) => status === "fail").flatMap(errorsOf),
        files: run.files ?? [],
      };
    case "per-file":
      return { typecheck: entry(typecheck), test: entry(test), files: run.files ?? [] };
    case "full-gate":
      return {
        typecheck: entry(typecheck, { error_count: typecheck.count("errors") }),
        test: entry(test, {
          total: test.count("total"),
          passed: test.count("passed"),
          failed: test.count("failed"),
        }),
        lint: entry(lint, { warnings: lint.count("warnings") }),
        debug_artifacts: run.debugArtifacts,
        secrets: run.secrets,
        scan: run.scan ?? { status: "skip", note: null },
      };
  }
}

/** A run in the documented shape of its variant. */
export function gateJson(run: GateRun): object {
  const { variant, passed, durationMs, checks, notes, tree, base = null, unchecked = [] } = run;
  const common = { passed, checks: checks.map(checkJson), notes, unchecked, tree, base };
  return { variant, duration_seconds: seconds(durationMs), ...variantFields(run), ...common };
}
