import { existsSync, lstatSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { resolveTarget } from "../../scope/resolve-target.ts";
import { DEFAULTS } from "../defaults.ts";
import { below, isWithin, looksLikeFile, slashed } from "../paths.ts";
import { ANY_DEPTH, FILE_NAMES, isGlob, isUnresolved, withoutGlobMarks } from "../shell/marks.ts";
import type { Call } from "../shell/state.ts";
import { isScratchPath } from "../temp-paths.ts";
import type { GuardContext } from "../types.ts";
import { matchesName } from "../wildcard.ts";
import type { FileChange } from "../writes/file-changes.ts";
import type { Finding } from "./finding.ts";
import { matchesPolicyPath } from "./path-patterns.ts";

/** Below these, `build` or `coverage` is the name of a module. */
const SOURCE_FOLDERS = /^(src|lib|scripts|components|pages|features|internal|pkg|cmd|\.github|\.git)$/;

const isOneOf = (globs: readonly string[], name: string): boolean =>
  globs.some((glob) => matchesName(glob, name.replace(/(?<=[^*])\*$/, "")));

/** `bin` is output for Go and .NET, and source nearly everywhere else. */
function isCompiledBin(path: string, { args }: Call): boolean {
  if (basename(path) !== "bin") return false;
  return (
    args.some((arg) => basename(arg) === "obj") || ["obj", "go.mod"].some((name) => existsSync(join(path, "..", name)))
  );
}

function isRegenerable(path: string, context: GuardContext): boolean {
  const { root, home, policy } = context;
  if (isWithin(path, root) || isWithin(path, home)) return false;
  const inProject = below(root, path);
  const names = (inProject ?? below(home, path) ?? slashed(path)).split("/").filter(Boolean);
  const globs = [...DEFAULTS.regenerable, ...policy.regenerable];
  for (let folder = path, left = names.length; left > 0; folder = dirname(folder), left--) {
    if (globs.some((glob) => matchesPolicyPath(glob, folder.replace(/(?<=[^*/\\])\*$/, ""), context))) return true;
  }
  const output = names.findIndex((name) => isOneOf(DEFAULTS["output-folders"], name));
  if (output < 0 || names.slice(0, output).some((name) => SOURCE_FOLDERS.test(name))) return false;
  // Outside the project, ~/build may well hold someone's checkouts.
  return inProject !== undefined || (output > 0 && names.slice(output + 1).every((name) => name.includes("*")));
}

/** `-r` adds nothing to the deletion of one file or link. */
function isSingleFile(path: string): boolean {
  try {
    return !lstatSync(path).isDirectory();
  } catch {
    return looksLikeFile(path);
  }
}

function isMadeHere(path: string, made: ReadonlySet<string>): boolean {
  return made.has(path) || (made.size > 0 && dirname(path) !== path && isMadeHere(dirname(path), made));
}

/** `made` holds the folders that are new with this command, and so hold nothing of the user's. */
export function deletionFinding(
  { word, path: marked, recursive }: FileChange,
  call: Call,
  context: GuardContext,
  made: ReadonlySet<string>,
): Finding | undefined {
  if (!recursive && !marked.includes(ANY_DEPTH)) return undefined;
  const { root, home } = context;
  const spelt = withoutGlobMarks(marked);
  const onDisk = call.shell.place === "local" && !isUnresolved(spelt);
  const throughLink = word.endsWith("/");
  const path = !onDisk
    ? spelt
    : throughLink
      ? resolveTarget(spelt)
      : join(resolveTarget(dirname(spelt)), basename(spelt));
  // The project's neighbours are not scratch, even where it lies in a temp folder itself.
  const isNeighbour = word.startsWith("..") && isWithin(root, call.shell.cwd);
  if (isScratchPath(path, root, home) && !isNeighbour) return undefined;
  if (isRegenerable(path, context) || (isRegenerable(spelt, context) && !throughLink)) return undefined;
  if (isMadeHere(spelt, made) || (isWithin(root, path) && isCompiledBin(path, call))) return undefined;
  if (!isGlob(marked) && !throughLink && isSingleFile(path)) return undefined;
  return { rule: "recursive-delete", subject: word, unsure: isUnresolved(spelt) && !spelt.includes(FILE_NAMES) };
}
