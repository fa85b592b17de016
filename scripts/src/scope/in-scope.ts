// The per-call hook loads this file, so it imports no library.
import { holdsOffLimits, isOffLimits } from "./off-limits.ts";

export const ANY_DEPTH = "**";
export const ANY_NAME = "*";

interface Rule {
  /** The leading parts that hold no wildcard. */
  base: string;
  /** One entry for each further part: `ANY_DEPTH`, `ANY_NAME` or the source of a regular expression. */
  rest: string[];
}

export interface CompiledScope {
  ignoreCase: boolean;
  rules: Rule[];
}

/** Disks that ignore letter case also ignore how an accent is encoded. */
export function foldCase(text: string): string {
  return text.normalize("NFC").toLowerCase();
}

/** Undefined for a path that no scope can hold. */
function partsOf(scope: CompiledScope, path: string): string[] | undefined {
  const parts = (scope.ignoreCase ? foldCase(path) : path)
    .split("/")
    .filter((part) => part !== "" && part !== ".");
  return path.startsWith("/") || parts.includes("..") || isOffLimits(parts.join("/"))
    ? undefined
    : parts;
}

const expressions = new Map<string, RegExp>();

function fits(step: string, part: string): boolean {
  if (step === ANY_NAME) return true;
  const expression = expressions.get(step) ?? new RegExp(step, "s");
  expressions.set(step, expression);
  return expression.test(part);
}

/** Every place in `steps` at which a reader can stand after `parts`. `steps.length` is a full match. */
function placesAfter(steps: readonly string[], parts: readonly string[]): number[] {
  let places = new Set([0]);
  for (let read = 0; ; read++) {
    for (const at of places) if (steps[at] === ANY_DEPTH) places.add(at + 1);
    const part = parts[read];
    if (part === undefined || places.size === 0) return [...places];

    const next = new Set<number>();
    for (const at of places) {
      const step = steps[at];
      if (step === ANY_DEPTH) next.add(at);
      else if (step !== undefined && fits(step, part)) next.add(at + 1);
    }

    places = next;
  }
}

/** Tests paths that are relative to the repository, with forward slashes. Only rules based on the way to one are tried. */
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
      if (rests?.some((rest) => placesAfter(rest, parts.slice(depth)).includes(rest.length))) {
        return true;
      }
    }
    return false;
  };
}

const isWithin = (folder: string, path: string): boolean =>
  folder === "" || `${path}/`.startsWith(`${folder}/`);

/** What is left of a rule for the paths under a folder, in each way that the rule can reach that folder. */
function remainders({ base, rest }: Rule, folder: string[]): string[][] {
  if (!isWithin(base, folder.join("/"))) return [];
  const depth = base === "" ? 0 : base.split("/").length;
  return placesAfter(rest, folder.slice(depth)).map((at) => rest.slice(at));
}

/** Whether some path under a folder could be in scope, so that creating the folder is. */
export function mayHoldScopedPath(scope: CompiledScope, relativeFolder: string): boolean {
  const parts = partsOf(scope, relativeFolder);
  if (!parts) return false;
  const folder = parts.join("/");
  const leadsTo = (base: string): boolean => base !== folder && isWithin(folder, base);
  return scope.rules.some(
    (rule) => leadsTo(rule.base) || remainders(rule, parts).some((rest) => rest.length > 0),
  );
}

function matchesEverything(steps: string[]): boolean {
  const names = steps.filter((step) => step !== ANY_DEPTH);
  return (
    names.length < steps.length && names.length <= 1 && names.every((step) => step === ANY_NAME)
  );
}

/** Whether everything under a folder is in scope, so that removing it whole is. */
export function coversFolder(scope: CompiledScope, relativeFolder: string): boolean {
  const parts = partsOf(scope, relativeFolder);
  if (!parts || holdsOffLimits(parts.join("/"))) return false;
  return scope.rules.some((rule) => remainders(rule, parts).some(matchesEverything));
}
