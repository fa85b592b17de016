import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf } from "../errors/causes.ts";
import { describeProblem } from "../errors/wavegate-error.ts";
import { relativeInside, resolveTarget } from "../scope/resolve-target.ts";
import { schemaProblems } from "../store/schema-problems.ts";
import { withoutOuterFence } from "../text/parse-markdown.ts";
import { clip, oneLine } from "../text/phrases.ts";
import { mergeFindings } from "./merge-findings.ts";
import type { ReviewInput } from "./review.schema.ts";
import validate from "./review.schema.ts?validator";
import type { Review, ReviewAssignment, ReviewFinding } from "./types.ts";

const MIN_CONFIDENCE = 80;
const MAX_TEXT_LENGTH = 1000;

const shorten = (text: string): string => clip(oneLine(text), MAX_TEXT_LENGTH);

/** Also accepts two habits of models: JSON in a fence, and a bare list of findings. */
function parseJson(text: string): unknown {
  const data: unknown = JSON.parse(withoutOuterFence(text));
  return Array.isArray(data) ? { findings: data } : data;
}

function hasLine(file: string, line: number): boolean {
  try {
    return (
      line >= 1 &&
      statSync(file).isFile() &&
      line <= readFileSync(file, "latin1").replace(/\n$/, "").split("\n").length
    );
  } catch {
    return false;
  }
}

/** The findings that are confident enough, and point at a line that exists in the project. */
function usableFindings(
  root: string,
  findings: ReviewInput["findings"],
  { stance }: ReviewAssignment,
): ReviewFinding[] {
  const usable: ReviewFinding[] = [];
  for (const { severity, confidence, file, line, dimension, message, fix } of findings) {
    const target = resolveTarget(resolve(root, file));
    const path = relativeInside(root, target);
    // A plan's fault may be about a file that does not exist yet.
    const isPlaced = stance === "plan" || hasLine(target, line);
    if (confidence < MIN_CONFIDENCE || !path || !isPlaced) continue;

    usable.push({
      severity,
      confidence,
      file: path,
      line,
      dimension: dimension ?? null,
      message: shorten(message),
      fix: fix ? shorten(fix) : null,
    });
  }

  return usable;
}

/** What the reviewer was asked for and did not deliver. */
function omissions(
  { criteria = [], tests: verdicts = [], alignment }: ReviewInput,
  { statements, tests = [], stance }: ReviewAssignment,
): string[] {
  const unjudged = statements.filter(
    ({ id }) => criteria.filter((verdict) => verdict.id === id).length !== 1,
  );
  const unjudgedTests = tests.filter(
    ({ id }) => verdicts.filter((verdict) => verdict.id === id).length !== 1,
  );
  return [
    ...unjudgedTests.map(
      ({ id, failure }) =>
        `tests: "${id}" needs exactly one verdict, "asked-for" or "bent", with evidence. ${failure}`,
    ),
    ...unjudged.map(({ id }) => `criteria: "${id}" needs exactly one verdict.`),
    ...(stance === "design" && !alignment ? ['"alignment" is missing.'] : []),
  ];
}

/**
 * Validates a reviewer's report and drops the findings that are not usable. For an invalid report
 * it returns the problems instead.
 */
export function readReview(
  root: string,
  text: string,
  assignment: ReviewAssignment,
): Review | { problems: string[] } {
  if (text.trim() === "") return { problems: ["The report file is missing or empty."] };

  let data: unknown;
  try {
    data = parseJson(text);
  } catch (cause) {
    return { problems: [`The report is not JSON: ${messageOf(cause)}`] };
  }

  const malformed = schemaProblems(validate, data).map(describeProblem);
  const input = data as ReviewInput;
  const problems = malformed.length > 0 ? malformed : omissions(input, assignment);
  if (problems.length > 0) return { problems: problems.slice(0, 20) };

  const usable = usableFindings(root, input.findings, assignment);
  return {
    verdicts: assignment.statements.map((statement) => {
      const given = input.criteria?.find(({ id }) => id === statement.id);
      return {
        ...statement,
        met: given?.verdict === "met",
        evidence: shorten(given?.evidence ?? ""),
      };
    }),
    ...(assignment.tests && {
      tests: assignment.tests.map((test) => {
        const given = input.tests?.find(({ id }) => id === test.id);
        return {
          ...test,
          bent: given?.verdict === "bent",
          evidence: shorten(given?.evidence ?? ""),
        };
      }),
    }),
    findings: mergeFindings(usable),
    dropped: input.findings.length - usable.length,
    alignment: assignment.stance === "design" ? (input.alignment ?? null) : null,
  };
}
