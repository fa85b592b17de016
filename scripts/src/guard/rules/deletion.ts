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

/**
 * Files that builds and test runs leave behind. A glob of these in a single folder matches no
 * directory tree, so `-r` makes no difference.
 */
const ARTIFACT_FILES =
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

/** Expands `*.py[co]` to `*.pyc` and `*.pyo`. */
function expandBracket(path: string): string[] {
  const [bracket, letters] = /\[(\w{1,4})\]/.exec(path) ?? [];
  return bracket && letters ? [...letters].map((letter) => path.replace(bracket, letter)) : [path];
}

/**
 * The real path that would be deleted. With a trailing slash, `rm -r link/` empties the symlink's
 * target.
 */
function deletedPath({ word, path: marked }: FileChange, { shell }: ProgramCall): string {
  const path = withoutGlobMarks(marked);
  if (shell.place !== "local" || isUnresolved(path)) return path;
  return resolveEntry(word.endsWith("/") ? `${path}/` : path);
}

/** Matches a recursive deletion, unless what it deletes is scratch, regenerable or just created. */
export function deletionRuleMatch(
  change: FileChange,
  call: ProgramCall,
  context: GuardContext,
  newFolders: NewFolders,
): RuleMatch | undefined {
  const { word, path: marked, recursive } = change;
  const anyDepth = marked.includes(GLOB_ANY_DEPTH);
  if (!recursive && !anyDepth) return undefined;

  const { root, home } = context;
  const path = deletedPath(change, call);
  // Folders next to the project are not scratch, even if the project is inside a temp folder.
  const isSibling = word.startsWith("..") && isWithin(root, call.shell.cwd);
  const isHarmless =
    (isScratchPath(path, root, home) && !isSibling) ||
    expandBracket(path).every((each) => isRegenerable(each, context)) ||
    newFolders.holds(path) ||
    (isWithin(root, path) && isDotnetOutput(path, call)) ||
    (isGlob(marked) ? !anyDepth && ARTIFACT_FILES.test(path) : isSingleFile(path));
  const unsure = isUnresolved(path) && !path.includes(FILE_NAMES);

  return isHarmless ? undefined : { rule: "recursive-delete", subject: word, unsure };
}
