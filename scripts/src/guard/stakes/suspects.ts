// Changes that break no rule by their words, yet may destroy uncommitted work. This runs on the
// usual path, so it starts no process, and picks out the few changes that git is asked about.
import { dirname } from "node:path";
import { resolveTarget } from "../../scope/resolve-target.ts";
import { isGlob, isUnresolved, withoutGlobMarks } from "../marks.ts";
import { entryAt } from "../on-disk.ts";
import { isWithin, pathBelow } from "../paths.ts";
import { isIgnoredOrInside, isRegenerable, mayNameSource } from "../rules/regenerable.ts";
import { isScratchPath } from "../temp-paths.ts";
import type { GuardContext } from "../types.ts";
import { matchesIndex, mayBeTracked } from "./index-file.ts";
import type { ChangeStep } from "./steps.ts";

const RULE_GLOB_DELETE = "glob-delete";
export const RULE_OVERWRITE = "overwrite-changes";

/** What a run leaves behind, and the next run replaces. */
export const isRunOutput = (path: string): boolean =>
  /\.(log|out|err|pid|lock|prof|pprof|cpuprofile|trace|lcov|tmp|temp|zip|tar|t?gz|whl|vsix|jar|a|so|dylib|dll|exe|test)$/.test(
    path,
  );

const isOutsideGit = (path: string, root: string): boolean =>
  isIgnoredOrInside(path, root) && !mayBeTracked(path);

/** The path up to its first wildcard. */
export function fixedPart(marked: string): string {
  let path = marked;
  while (isGlob(path)) path = dirname(path);
  return path;
}

function suspectDeletion({ change }: ChangeStep, context: GuardContext): string | undefined {
  const { root, home } = context;
  const path = withoutGlobMarks(change.path);
  const folder = fixedPart(change.path);
  const inProject = pathBelow(root, folder);
  if (!entryAt(folder)) return undefined;

  if (isRegenerable(path, context)) {
    const mayHoldSource =
      inProject !== undefined && !isOutsideGit(folder, root) && mayNameSource(path, context);
    return mayHoldSource ? "recursive-delete" : undefined;
  }

  const isWatched =
    inProject !== undefined || (isWithin(home, folder) && !isScratchPath(path, root, home));
  return isGlob(change.path) && isWatched && !(inProject !== undefined && isRunOutput(path))
    ? RULE_GLOB_DELETE
    : undefined;
}

export const unpacks = ({ call }: ChangeStep): boolean =>
  call?.name === "tar" || call?.name === "unzip";

function mayOverwriteWork(step: ChangeStep, context: GuardContext): boolean {
  const { change, reverts = false } = step;
  const entry = entryAt(fixedPart(change.path));
  if (!entry) return false;

  const path = resolveTarget(fixedPart(change.path));
  if (!isWithin(context.root, path) || isOutsideGit(path, context.root)) return false;
  if (entry.isDirectory()) return change.source !== undefined || unpacks(step);

  const isOutput = isRunOutput(path) || isRegenerable(path, context);
  return (
    entry.size > 0 &&
    !(isOutput && !mayBeTracked(path)) &&
    !matchesIndex(path, [entry]) &&
    !context.isOwnWork?.(path, reverts)
  );
}

/** The rule that a change breaks if it turns out to lose work. */
export function suspectedRule(step: ChangeStep, context: GuardContext): string | undefined {
  const { kind, path, recursive } = step.change;
  if (isUnresolved(path)) return undefined;
  if (kind === "delete" && (recursive || isGlob(path))) return suspectDeletion(step, context);

  const replaces = kind === "write" && step.effect === "replaces";
  return replaces && mayOverwriteWork(step, context) ? RULE_OVERWRITE : undefined;
}
