import { forwardSlashes } from "../text/slashes.ts";
import { expandBraces, MOST_ALTERNATIVES } from "./braces.ts";
import { isOffLimits } from "./off-limits.ts";

export type NormalizedPattern = { pattern: string } | { problem: string };

const LONGEST = 1024;

const FAULTS: [RegExp, string][] = [
  [/\p{Cc}/u, "holds a control character. Give each path as an entry of its own."],
  [
    /^(\/|[a-z]:|~[^/.$]*(\/|$))/i,
    "is not relative to the repository. Write it from the root, such as src/app.ts.",
  ],
  [/(^|\/)\.\.(\/|$)/, 'holds "..". Write it from the root of the repository.'],
  [/^!/, "is negated. List what may be written instead."],
  // Brackets and parentheses are common in route names, so they are never glob syntax. These can only be meant as such.
  [
    /\[[!^]?(\w-\w)+\]|!\(|\([^/]*\|[^/]*\)|\{\w+\.\.\w+\}/,
    "uses a range or group. The wildcards are *, **, ? and {a,b}; brackets and parentheses stand for themselves.",
  ],
];

/** Drops `.` and doubled slashes. A closing slash says "this folder", and becomes `/**`. */
export function tidyPattern(path: string): string {
  const parts = path.split("/").filter((part) => part !== "" && part !== ".");
  const isFolder = parts.length === 0 || (/\/\.?$/.test(path) && parts.at(-1) !== "**");
  return [...parts, ...(isFolder ? ["**"] : [])].join("/");
}

function faultOf(path: string): string | undefined {
  if (path === "") return "is empty. Name a file, a folder or a glob.";
  const tidy = tidyPattern(path);
  if (isOffLimits(tidy)) return "belongs to git or to Wavegate's state, which no task may write.";
  return FAULTS.find(([fault]) => fault.test(path) || fault.test(tidy))?.[1];
}

/** A path or glob as a person or model wrote it, in the one spelling that scopes use. */
export function normalizePattern(text: string): NormalizedPattern {
  if (text.length > LONGEST) {
    return { problem: `A path is longer than ${LONGEST} characters. Shorten it.` };
  }

  const path = forwardSlashes(text.trim());
  const alternatives = expandBraces(path);
  const fault = alternatives
    ? alternatives.map(faultOf).find(Boolean)
    : `has more than ${MOST_ALTERNATIVES} alternatives. Use a wildcard.`;

  return fault ? { problem: `"${text}" ${fault}` } : { pattern: tidyPattern(path) };
}

/** The plain patterns that one with braces stands for. None for a pattern that has a problem. */
export function alternativesOf(text: string): string[] {
  const result = normalizePattern(text);
  return "pattern" in result ? (expandBraces(result.pattern) ?? []).map(tidyPattern) : [];
}
