import { basename } from "node:path";
import { resolveEntry } from "../../scope/resolve-target.ts";
import { FILE_NAMES, GLOB_ANY_DEPTH, isGlob, isUnresolved, withoutGlobMarks } from "../marks.ts";
import { isSingleFile } from "../on-disk.ts";
import { isWithin } from "../paths.ts";
import type { ProgramCall } from "../shell/state.ts";
import { isScratchPath } from "../temp-paths.ts";
import type { GuardContext } from "../types.ts";
import type { FileChange } from "../writes/change.ts";
import type { NewFolders } from "./new-folders.ts";
import { isRegenerable } from "./regenerable.ts";
import type { RuleMatch } from "./rule-match.ts";

/** Files that runs leave lying about. A glob of them in one folder is no tree, with or without `-r`. */
const LOOSE_FILES =
  /\.(zip|tar|t?gz|whl|vsix|png|jpe?g|webm|out|txt|pid|prof|a|so|dylib|dll|exe|jar|deb|rpm|dmg)$/;

/** `bin` and `obj`, named together, are the output of .NET. */
function isDotnetOutput(path: string, { args }: ProgramCall): boolean {
  const names = args.slice(0, 50).map((arg) => basename(arg));
  return (
    /^(bin|obj)$/.test(basename(path)) &&
    names.includes("obj") &&
    (names.includes("bin") || basename(path) === "bin")
  );
}

/** `*.py[co]` as `*.pyc` and `*.pyo`. */
function spellings(path: string): string[] {
  const [bracket, letters] = /\[(\w{1,4})\]/.exec(path) ?? [];
  return bracket && letters ? [...letters].map((letter) => path.replace(bracket, letter)) : [path];
}

/** What a deletion would hit. With a slash at its end, `rm -r link/` empties the folder that the link leads to. */
function resolved({ word, path: marked }: FileChange, { shell }: ProgramCall): string {
  const path = withoutGlobMarks(marked);
  if (shell.place !== "local" || isUnresolved(path)) return path;
  return resolveEntry(word.endsWith("/") ? `${path}/` : path);
}

export function deletionFinding(
  change: FileChange,
  call: ProgramCall,
  context: GuardContext,
  newFolders: NewFolders,
): RuleMatch | undefined {
  const { word, path: marked, recursive } = change;
  const anyDepth = marked.includes(GLOB_ANY_DEPTH);
  if (!recursive && !anyDepth) return undefined;

  const { root, home } = context;
  const path = resolved(change, call);
  // The project's neighbours are not scratch, even where it lies in a temp folder itself.
  const isNeighbour = word.startsWith("..") && isWithin(root, call.shell.cwd);
  const isHarmless =
    (isScratchPath(path, root, home) && !isNeighbour) ||
    spellings(path).every((each) => isRegenerable(each, context)) ||
    newFolders.holds(path) ||
    (isWithin(root, path) && isDotnetOutput(path, call)) ||
    (isGlob(marked) ? !anyDepth && LOOSE_FILES.test(path) : isSingleFile(path));
  const unsure = isUnresolved(path) && !path.includes(FILE_NAMES);

  return isHarmless ? undefined : { rule: "recursive-delete", subject: word, unsure };
}
