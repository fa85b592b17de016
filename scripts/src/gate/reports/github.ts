import { clip, count, oneLine } from "../../text/phrases.ts";
import type { CheckResult, GateRun } from "../types.ts";
import { diagnosticText, fileAndLine, problemsOf, type ReportedProblem } from "./problems.ts";

// GitHub refuses a summary over 1 MiB.
const MOST_SHOWN = 50;
/** The runner keeps this many annotations of each type for a step, and drops the rest. */
const MOST_ANNOTATIONS = 10;

/** The scan's findings come first, since the lists are cut short and no log shows those. */
function byUrgency(run: GateRun): ReportedProblem[] {
  const rank = ({ check, blocking }: ReportedProblem): number =>
    Number(blocking) + ["debug-artifacts", "secrets"].indexOf(check);
  return problemsOf(run).sort((a, b) => rank(b) - rank(a));
}

function shownProblems(run: GateRun): { shown: ReportedProblem[]; more: number } {
  const problems = byUrgency(run);
  return { shown: problems.slice(0, MOST_SHOWN), more: problems.length - MOST_SHOWN };
}

export function annotation(problem: ReportedProblem): string {
  const { blocking, file, line, check } = problem;
  const properties = Object.entries({ file, line: file && line, title: check })
    .filter(([, value]) => value !== null)
    .map(([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  const message = diagnosticText(problem).replace(/[%\r\n]/g, encodeURIComponent);
  return `::${blocking ? "error" : "warning"} ${properties.join(",")}::${message}\n`;
}

/**
 * Workflow commands, one per line, that show each failure beside its code. Empty if nothing failed.
 */
export function githubAnnotations(run: GateRun): string {
  const problems = byUrgency(run);
  const unscanned = run.scan?.note && {
    check: "scan",
    blocking: false,
    file: null,
    line: null,
    test: null,
    message: run.scan.note,
  };
  const errors = problems.filter(({ blocking }) => blocking);
  const warnings = [
    ...(unscanned ? [unscanned] : []),
    ...problems.filter(({ blocking }) => !blocking),
  ];
  return [errors, warnings]
    .flatMap((all) => all.slice(0, MOST_ANNOTATIONS).map(annotation))
    .join("");
}

/** Escapes text so that GitHub reads no markup, mention or link in a table cell or list item. */
function escapeMarkdown(text: string): string {
  return clip(oneLine(text), 500).replace(
    /[\\`*_[\]<>|~&#!$@:]/g,
    (char) => `&#${char.charCodeAt(0)};`,
  );
}

function rowOf(check: CheckResult): string {
  const { name, status, blocking, total, passed, errors, warnings, note, cached, durationMs } =
    check;
  const details = [
    total !== null && passed !== null && `${passed} of ${total} passed`,
    errors && count(errors, "error"),
    warnings && count(warnings, "warning"),
    note,
  ];

  const result = status === "fail" && !blocking ? "fail (not required)" : status;
  const time = cached ? "cached" : `${(durationMs / 1000).toFixed(1)} s`;
  const summary = details.filter(Boolean).join(", ");
  return `| ${escapeMarkdown(name)} | ${result} | ${escapeMarkdown(summary)} | ${time} |`;
}

function scanRow({ scan, secrets, debugArtifacts }: GateRun): string[] {
  if (!scan) return [];
  const details = [
    secrets.length > 0 && count(secrets.length, "secret"),
    debugArtifacts.length > 0 && count(debugArtifacts.length, "debug artifact"),
    scan.note,
  ];
  const result = scan.status === "skip" ? "not run" : scan.status;
  return [`| scan | ${result} | ${escapeMarkdown(details.filter(Boolean).join(", "))} | |`];
}

/** Markdown for the job's summary page. */
export function githubSummary(run: GateRun): string {
  const { shown, more } = shownProblems(run);
  const items = shown.map((problem) => {
    const text = `${fileAndLine(problem)} ${diagnosticText(problem)}`;
    return `- **${escapeMarkdown(problem.check)}** ${escapeMarkdown(text)}`;
  });
  const blocks = [
    [`## Quality gate ${run.passed ? "passed" : "failed"}`],
    [
      "| Check | Result | Details | Time |",
      "|---|---|---|---|",
      ...run.checks.map(rowOf),
      ...scanRow(run),
    ],
    more > 0 ? [...items, `- and ${more} more`] : items,
    run.notes.map((note) => `> ${escapeMarkdown(note)}\n`),
  ];

  const paragraphs = blocks.map((block) => block.join("\n")).filter(Boolean);
  return `${paragraphs.join("\n\n")}\n`;
}
