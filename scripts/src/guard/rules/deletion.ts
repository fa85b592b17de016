import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { resolveEntry } from "../../scope/resolve-target.ts";
import { DEFAULTS } from "../defaults.ts";
import { isSingleFile } from "../on-disk.ts";
import { below, isWithin, slashed } from "../paths.ts";
import { ANY_DEPTH, FILE_NAMES, isGlob, isUnresolved, withoutGlobMarks } from "../shell/marks.ts";
import type { Call } from "../shell/state.ts";
import { isScratchPath } from "../temp-paths.ts";
import type { GuardContext } from "../types.ts";
import { matchesName } from "../wildcard.ts";
import type { FileChange } from "../writes/file-changes.ts";
import type { Finding } from "./finding.ts";
import type { NewFolders } from "./new-folders.ts";
import { matchesPolicyPath } from "./path-patterns.ts";

/** Below these, `build` or `coverage` is the name of a module. */
const SOURCE_FOLDERS = /^(src|lib|scripts|components|pages|features|internal|pkg|cmd|\.github|\.git)$/;

/** Files that runs leave lying about. A glob of them in one folder is no tree, with or without `-r`. */
const LOOSE_FILES = /\.(zip|tar|t?gz|whl|vsix|png|jpe?g|webm|out|txt|pid|prof)$/;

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

/** `*.py[co]` as `*.pyc` and `*.pyo`. */
function spellings(path: string): string[] {
  const [bracket, letters] = /\[(\w{1,4})\]/.exec(path) ?? [];
  return bracket && letters ? [...letters].map((letter) => path.replace(bracket, letter)) : [path];
}

/** What a deletion would hit. With a slash at its end, `rm -r link/` empties the folder that the link leads to. */
function resolved({ word, path: marked }: FileChange, { shell }: Call): string {
  const path = withoutGlobMarks(marked);
  if (shell.place !== "local" || isUnresolved(path)) return path;
  return resolveEntry(word.endsWith("/") ? `${path}/` : path);
}

export function deletionFinding(
  change: FileChange,
  call: Call,
  context: GuardContext,
  newFolders: NewFolders,
): Finding | undefined {
  const { word, path: marked, recursive } = change;
  const anyDepth = marked.includes(ANY_DEPTH);
  if (!recursive && !anyDepth) return undefined;
  const { root, home } = context;
  const path = resolved(change, call);
  // The project's neighbours are not scratch, even where it lies in a temp folder itself.
  const isNeighbour = word.startsWith("..") && isWithin(root, call.shell.cwd);
  const isHarmless =
    (isScratchPath(path, root, home) && !isNeighbour) ||
    spellings(path).every((each) => isRegenerable(each, context)) ||
    newFolders.holds(path) ||
    (isWithin(root, path) && isCompiledBin(path, call)) ||
    (isGlob(marked) ? !anyDepth && LOOSE_FILES.test(path) : isSingleFile(path));
  const unsure = isUnresolved(path) && !path.includes(FILE_NAMES);
  return isHarmless ? undefined : { rule: "recursive-delete", subject: word, unsure };
}
