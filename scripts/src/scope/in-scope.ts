// The PreToolUse hook loads this file on most tool calls, so it imports no library.
import { holdsOffLimits, isOffLimits } from "./off-limits.ts";

export const ANY_DEPTH = "**";
export const ANY_NAME = "*";

interface Rule {
  /** The leading path parts that have no wildcard. */
  base: string;
  /**
   * One entry for each further path part: `ANY_DEPTH`, `ANY_NAME` or the source of a regular
   * expression.
   */
  rest: string[];
}

export interface CompiledScope {
  ignoreCase: boolean;
  rules: Rule[];
}

/** File systems that ignore letter case also ignore how an accent is encoded. */
export function foldCase(text: string): string {
  return text.normalize("NFC").toLowerCase();
}

/** Splits a path into its parts. Undefined for a path that can never be in scope. */
function partsOf(scope: CompiledScope, path: string): string[] | undefined {
  const folded = scope.ignoreCase ? foldCase(path) : path;
  const parts = folded.split("/").filter((part) => part !== "" && part !== ".");
  const leavesRepo = path.startsWith("/") || parts.includes("..");

  return leavesRepo || isOffLimits(parts.join("/")) ? undefined : parts;
}

const regexCache = new Map<string, RegExp>();

function matchesStep(step: string, part: string): boolean {
  if (step === ANY_NAME) return true;
  const expression = regexCache.get(step) ?? new RegExp(step, "s");
  regexCache.set(step, expression);
  return expression.test(part);
}

/**
 * Matches path parts against a rule's steps, and returns every index in `steps` that the match can
 * have reached; `**` allows several. An index of `steps.length` means a full match.
 */
function positionsAfter(steps: readonly string[], parts: readonly string[]): number[] {
  let positions = new Set([0]);
  for (let read = 0; ; read++) {
    // `**` may match no part at all.
    for (const at of positions) if (steps[at] === ANY_DEPTH) positions.add(at + 1);
    const part = parts[read];
    if (part === undefined || positions.size === 0) return [...positions];

    const next = new Set<number>();
    for (const at of positions) {
      const step = steps[at];
      if (step === ANY_DEPTH) next.add(at);
      else if (step !== undefined && matchesStep(step, part)) next.add(at + 1);
    }

    positions = next;
  }
}

/**
 * Returns a test for paths that are relative to the repository, with forward slashes. For speed, it
 * tries only the rules whose base is the path or a folder above it.
 */
export function scopeMatcher(scope: CompiledScope): (relativePath: string) => boolean {
  const byBase = new Map<string, string[][]>();
  for (const { base, rest } of scope.rules) {
    if (!byBase.has(base)) byBase.set(base, []);
    byBase.get(base)?.push(rest);
  }

  return (relativePath) => {
    const parts = partsOf(scope, relativePath);
    if (!parts?.length) return false;

    for (let depth = 0; depth <= parts.length; depth++) {
      const rests = byBase.get(parts.slice(0, depth).join("/"));
      if (rests?.some((rest) => positionsAfter(rest, parts.slice(depth)).includes(rest.length))) {
        return true;
      }
    }
    return false;
  };
}

const isWithin = (folder: string, path: string): boolean =>
  folder === "" || `${path}/`.startsWith(`${folder}/`);

/**
 * The steps of a rule that remain for the paths under a folder: one list for each way in which the
 * rule can match that folder.
 */
function remainders({ base, rest }: Rule, folder: string[]): string[][] {
  if (!isWithin(base, folder.join("/"))) return [];
  const depth = base === "" ? 0 : base.split("/").length;
  return positionsAfter(rest, folder.slice(depth)).map((at) => rest.slice(at));
}

/** Whether some path under a folder could be in scope, so that the folder may be created. */
export function mayHoldScopedPath(scope: CompiledScope, relativeFolder: string): boolean {
  const parts = partsOf(scope, relativeFolder);
  if (!parts) return false;

  const folder = parts.join("/");
  const leadsTo = (base: string): boolean => base !== folder && isWithin(folder, base);
  return scope.rules.some(
    (rule) => leadsTo(rule.base) || remainders(rule, parts).some((rest) => rest.length > 0),
  );
}

/** True for `**`, alone or with a single `*`. */
function matchesEverything(steps: string[]): boolean {
  const names = steps.filter((step) => step !== ANY_DEPTH);
  return (
    names.length < steps.length && names.length <= 1 && names.every((step) => step === ANY_NAME)
  );
}

/** Whether everything under a folder is in scope, so that the whole folder may be removed. */
export function coversFolder(scope: CompiledScope, relativeFolder: string): boolean {
  const parts = partsOf(scope, relativeFolder);
  if (!parts || holdsOffLimits(parts.join("/"))) return false;
  return scope.rules.some((rule) => remainders(rule, parts).some(matchesEverything));
}
