import type { GateRun } from "../types.ts";
import { diagnosticText, fileAndLine, problemsOf, type ReportedProblem } from "./problems.ts";

/** Characters that XML 1.0 does not allow, even escaped. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escapeXml(text: string): string {
  return text
    .replace(NOT_XML, "\ufffd")
    .replace(/[&<>"\t\n\r]/g, (char) => ENTITIES[char] ?? `&#${char.charCodeAt(0)};`);
}

function element(
  name: string,
  attributes: Record<string, string | number | null>,
  content = "",
): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === null ? "" : ` ${key}="${escapeXml(String(value))}"`,
  );
  const opening = name + written.join("");
  return content ? `<${opening}>${content}</${name}>` : `<${opening}/>`;
}

const lines = (elements: readonly string[]): string => `\n${elements.join("\n")}\n`;

function problemCase(problem: ReportedProblem): string {
  const { check, file, line, test, message, blocking } = problem;
  const text = [fileAndLine(problem), diagnosticText(problem)].filter(Boolean).join("\n");
  // A failure that does not block must not turn the report red.
  const outcome = blocking
    ? element("failure", { message }, escapeXml(text))
    : element("skipped", { message: `Failed, but not required: ${message}` });

  return element(
    "testcase",
    { classname: check, name: test ?? (fileAndLine(problem) || check), file, line },
    outcome,
  );
}

/** One suite for each check, with a case for each failure, or a single case if nothing failed. */
export function toJunit(run: GateRun): string {
  const problems = problemsOf(run);
  const names = new Set([
    ...run.checks.map(({ name }) => name),
    ...problems.map(({ check }) => check),
  ]);

  const totals = { tests: 0, failures: 0 };
  const suites = [...names].map((name) => {
    const check = run.checks.find((candidate) => candidate.name === name);
    const own = problems.filter((problem) => problem.check === name);
    const skip = check?.status === "skip" ? element("skipped", { message: check.note }) : "";
    const time = (check?.durationMs ?? 0) / 1000;
    const cases =
      own.length > 0
        ? own.map(problemCase)
        : [element("testcase", { classname: name, name, time }, skip)];

    const failures = own.filter(({ blocking }) => blocking).length;
    const skipped = skip ? 1 : own.length - failures;
    totals.tests += cases.length;
    totals.failures += failures;

    return element(
      "testsuite",
      { name, tests: cases.length, failures, errors: 0, skipped, time },
      lines(cases),
    );
  });

  const document = element(
    "testsuites",
    { name: "wavegate", ...totals, time: run.durationMs / 1000 },
    lines(suites),
  );

  return `<?xml version="1.0" encoding="UTF-8"?>\n${document}\n`;
}
