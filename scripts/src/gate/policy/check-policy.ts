import { posix, win32 } from "node:path";
import { normalizePattern } from "../../scope/pattern.ts";
import type { KeyPath } from "../../store/schema-problems.ts";
import { didYouMean } from "../../text/nearest.ts";
import { forwardSlashes } from "../../text/slashes.ts";
import { STANDARD_KINDS } from "../gate-plan.ts";
import type { CheckInput } from "./quality-gates.schema.ts";

/** The name by which the scan for debug artifacts and secrets is selected, like a check. */
export const SCAN = "scan";

export interface PolicyCheck extends CheckInput {
  name: string;
  /** Its place in the file. */
  keys: KeyPath;
}

interface PolicyProblem {
  keys: KeyPath;
  message: string;
}

export const isStandardKind = (name: string): boolean =>
  STANDARD_KINDS.some((kind) => kind === name);

function needsItself({ name, needs = [] }: PolicyCheck, checks: readonly PolicyCheck[]): boolean {
  const reached = new Set(needs);
  for (const need of reached) {
    for (const next of checks.find((check) => check.name === need)?.needs ?? []) reached.add(next);
  }
  return reached.has(name);
}

export const leavesProject = (path: string): boolean =>
  win32.isAbsolute(path) || /^\.\.(\/|$)/.test(posix.normalize(forwardSlashes(path)));

export function unknownNeeds(
  keys: KeyPath,
  needs: readonly string[] | undefined,
  checks: readonly PolicyCheck[],
): PolicyProblem[] {
  const known = [...STANDARD_KINDS, ...checks.map(({ name }) => name)];
  return (needs ?? []).flatMap((need, at) => {
    if (known.includes(need)) return [];
    const message = `There is no check named "${need}".${didYouMean(need, known)}`;
    return { keys: [...keys, "needs", at], message };
  });
}

function problemsOfCheck(check: PolicyCheck, checks: readonly PolicyCheck[]): PolicyProblem[] {
  const { name, keys, command, cwd, needs, paths = [] } = check;
  const problems: PolicyProblem[] = [];
  const add = (message: string, ...more: KeyPath): void => {
    problems.push({ keys: [...keys, ...more], message });
  };

  if (name.trim() === "" || name === SCAN) add(`"${name}" cannot be the name of a check.`);
  if (checks.find((other) => other.name === name) !== check) {
    add(`"${name}" is also set under "commands".`);
  }

  // A standard check may leave its command to Session Config or to detection.
  const lacksCommand = command === undefined ? !isStandardKind(name) : command.trim() === "";
  if (lacksCommand) add('"command" is missing.');

  if (cwd !== undefined && leavesProject(cwd)) {
    add(`"${cwd}" must be a relative path inside the project.`, "cwd");
  }

  problems.push(...unknownNeeds(keys, needs, checks));

  for (const [at, path] of paths.map(normalizePattern).entries()) {
    if ("problem" in path) add(path.problem, "paths", at);
  }

  if (needsItself(check, checks)) {
    add(`"${name}" needs itself, directly or through other checks.`, "needs");
  }

  return problems;
}

/** The problems that the schema cannot express. */
export function checkPolicy(checks: readonly PolicyCheck[]): PolicyProblem[] {
  return checks.flatMap((check) => problemsOfCheck(check, checks));
}
