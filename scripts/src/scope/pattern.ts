import { forwardSlashes } from "../text/slashes.ts";
import { expandBraces, MOST_ALTERNATIVES } from "./braces.ts";
import { isOffLimits } from "./off-limits.ts";

export type NormalizedPattern = { pattern: string } | { problem: string };

const LONGEST_PATTERN = 1024;

const INVALID_PATTERNS: [invalid: RegExp, problem: string][] = [
  [/\p{Cc}/u, "holds a control character. Give each path as an entry of its own."],
  [
    // /etc/hosts, C:/app, ~/notes, ~user/notes
    /^(\/|[a-z]:|~[^/.$]*(\/|$))/i,
    "is not relative to the repository. Write it from the root, such as src/app.ts.",
  ],
  [/(^|\/)\.\.(\/|$)/, 'holds "..". Write it from the root of the repository.'],
  [/^!/, "is negated. List what may be written instead."],
  // Brackets and parentheses are common in route names, so they are always literal. These forms can
  // only be meant as glob syntax, so they are refused: [a-z], !(a), (a|b), {1..3}.
  [
    /\[[!^]?(\w-\w)+\]|!\(|\([^/]*\|[^/]*\)|\{\w+\.\.\w+\}/,
    "uses a range or group. The wildcards are *, **, ? and {a,b}; brackets and parentheses stand for themselves.",
  ],
];

/** Drops `.` parts and doubled slashes. A trailing slash means a folder, and becomes `/**`. */
export function tidyPattern(path: string): string {
  const parts = path.split("/").filter((part) => part !== "" && part !== ".");
  const isFolder = parts.length === 0 || (/\/\.?$/.test(path) && parts.at(-1) !== "**");
  return [...parts, ...(isFolder ? ["**"] : [])].join("/");
}

function problemOf(path: string): string | undefined {
  if (path === "") return "is empty. Name a file, a folder or a glob.";
  const tidy = tidyPattern(path);
  if (isOffLimits(tidy)) return "belongs to git or to Wavegate's state, which no task may write.";
  return INVALID_PATTERNS.find(([invalid]) => invalid.test(path) || invalid.test(tidy))?.[1];
}

/** Validates a path or glob that a person or model wrote, and returns its canonical spelling. */
export function normalizePattern(text: string): NormalizedPattern {
  if (text.length > LONGEST_PATTERN) {
    return { problem: `A path is longer than ${LONGEST_PATTERN} characters. Shorten it.` };
  }

  const path = forwardSlashes(text.trim());
  const alternatives = expandBraces(path);
  const problem = alternatives
    ? alternatives.map(problemOf).find(Boolean)
    : `has more than ${MOST_ALTERNATIVES} alternatives. Use a wildcard.`;

  return problem ? { problem: `"${text}" ${problem}` } : { pattern: tidyPattern(path) };
}

/** A pattern with its braces expanded. Empty for an invalid pattern. */
export function alternativesOf(text: string): string[] {
  const result = normalizePattern(text);
  return "pattern" in result ? (expandBraces(result.pattern) ?? []).map(tidyPattern) : [];
}
