import { posix } from "node:path";
import { isTestPath } from "../source/test-files.ts";

export const LEAD_REVIEWER = "session-reviewer";

const SENSITIVE =
  /auth|login|session|token|secret|passw|crypt|permission|polic|payment|upload|sql|query|migration|api|route|handler|middleware|server|docker|workflows|\.env|package\.json|lock/i;
const STRUCTURAL =
  /(^|\/)(index|main|mod|lib|types?|schema|models?|config|__init__)[./]|\.(proto|graphql|d\.ts)$/i;

/** The lead reviewer, and the two specialist reviewers that the changed files concern most. */
export function choosePanel(files: readonly string[]): string[] {
  const sources = files.filter((file) => !isTestPath(file));
  const tests = files.length - sources.length;
  const folders = new Set(sources.map((file) => posix.dirname(file))).size;
  const structural = sources.filter((file) => STRUCTURAL.test(file)).length;
  const isSensitive = sources.some((file) => SENSITIVE.test(file));

  const scores: [string, number][] = [
    // Code that comes without tests concerns the QA reviewer as much as changed tests do.
    ["qa-strategist", tests > 0 ? tests : sources.length],
    ["architect-reviewer", structural + Math.max(0, folders - 1)],
    ["security-reviewer", isSensitive ? Number.POSITIVE_INFINITY : 0],
  ];
  const specialists = scores.sort(([, a], [, b]) => b - a).slice(0, 2);

  return [LEAD_REVIEWER, ...specialists.map(([name]) => name)];
}
