import { clip, count, oneLine } from "../../text/phrases.ts";
import type { CheckResult, GateRun } from "../types.ts";
import { diagnosticText, placeOf, problemsOf, type ReportedProblem } from "./problems.ts";

// GitHub shows 50 annotations for a job, and refuses a summary over 1 MiB.
const MOST_SHOWN = 50;

function shownProblems(run: GateRun): { shown: ReportedProblem[]; more: number } {
  const problems = problemsOf(run).sort((a, b) => Number(b.blocking) - Number(a.blocking));
  return { shown: problems.slice(0, MOST_SHOWN), more: problems.length - MOST_SHOWN };
}

function annotation(problem: ReportedProblem): string {
  const { blocking, file, line, check } = problem;
  const properties = Object.entries({ file, line: file && line, title: check })
    .filter(([, value]) => value !== null)
    .map(([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  const message = diagnosticText(problem).replace(/[%\r\n]/g, encodeURIComponent);
  return `::${blocking ? "error" : "warning"} ${properties.join(",")}::${message}\n`;
}

/** Workflow commands, one a line, that put each failure beside its code. Empty where nothing failed. */
export function githubAnnotations(run: GateRun): string {
  return shownProblems(run).shown.map(annotation).join("");
}

/** Text that stays text in a table cell or a list item. */
function plain(text: string): string {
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
  return `| ${plain(name)} | ${result} | ${plain(details.filter(Boolean).join(", "))} | ${time} |`;
}

/** Markdown for the job's summary page. */
export function githubSummary(run: GateRun): string {
  const { shown, more } = shownProblems(run);
  const items = shown.map(
    (problem) =>
      `- **${plain(problem.check)}** ${plain(`${placeOf(problem)} ${diagnosticText(problem)}`)}`,
  );
  const blocks = [
    [`## Quality gate ${run.passed ? "passed" : "failed"}`],
    ["| Check | Result | Details | Time |", "|---|---|---|---|", ...run.checks.map(rowOf)],
    more > 0 ? [...items, `- and ${more} more`] : items,
    run.notes.map((note) => `> ${plain(note)}\n`),
  ];

  return `${blocks
    .map((block) => block.join("\n"))
    .filter(Boolean)
    .join("\n\n")}\n`;
}
