// Tells the user's work from what a tool can make again, among files that git has no copy of.
import { basename, dirname, join } from "node:path";
import { STATE_DIR } from "../../store/layout.ts";
import { entryAt } from "../on-disk.ts";
import { isWithin, pathBelow } from "../paths.ts";
import { isRegenerable, mayNameSource } from "../rules/regenerable.ts";
import type { GuardContext } from "../types.ts";
import { mayBeTracked } from "./index-file.ts";
import type { DirtyFile } from "./repo.ts";
import { isRunOutput } from "./suspects.ts";

/** Kinds of file that people write and that builds do not emit. */
const WRITTEN_BY_HAND =
  /((?<!\.d)\.[cm]?tsx?|\.(jsx|vue|svelte|scss|py|ipynb|rb|go|rs|java|kts?|gradle|swift|scala|dart|zig|lua|pl|proto|cs|c|h|cc|cpp|php|exs?|sh|bash|ps1|bat|mk|cmake|nsh|sql|tf|mdx?|rst|ya?ml|toml|plist)|\.conf(ig)?\.\w+|\/(Dockerfile[\w.-]*|Makefile))$/;
/** Bundlers emit these too, but under names of their own. */
const SCRIPT = /\.[cm]?js$/;
const BUNDLE_NAME =
  /^(index|main|app|out(put)?|bundle|chunk|vendor|runtime|server|cli|sw|service-worker)\b|\.(min|bundle|chunk|umd|esm)\.|[.-](?=\w*\d)\w{8,}\./;
/** Where tools put copies of sources, or sources that they generate. */
const COPIES =
  /(^|\/)(vendor|generated[\w-]*|_site|_build|obj|CMakeFiles|lib\.[^/]+|bdist[^/]*|build\/lib|target\/(debug|release|classes|test-classes)|build\/(resources|intermediates|tmp))\//;

/** Whether an untracked file in a folder with a name like `build` looks like somebody's source. */
function looksLikeSource(path: string, root: string): boolean {
  const name = pathBelow(root, path) ?? path;
  if (COPIES.test(name)) return false;
  if (WRITTEN_BY_HAND.test(`/${name}`)) return true;
  if (!SCRIPT.test(name) || /(^|\/)dist\//.test(name)) return false;
  // Beside committed files, a script is a new one of theirs.
  if (mayBeTracked(dirname(path))) return true;

  const stem = basename(path).replace(SCRIPT, "");
  const isCompiled = [
    `${path}.map`,
    ...["ts", "tsx", "js"].map((end) => join(root, "src", `${stem}.${end}`)),
  ].some(entryAt);
  const isInBuild = /(^|\/)build\/(?!(static|assets|js|dist|src|esm|cjs)\/)/.test(name);
  return isInBuild && !BUNDLE_NAME.test(basename(path)) && !isCompiled;
}

/** Whether losing a file costs nothing. `root` is that of its own worktree. */
export function isDisposable(
  { path, kind }: DirtyFile,
  root: string,
  outer: GuardContext,
): boolean {
  const context = { ...outer, root };
  // Until a session starts, the state folder holds only the hooks' own notes.
  if (isWithin(join(root, STATE_DIR), path)) return !entryAt(join(root, STATE_DIR, "sessions"));
  if (kind === "tracked") return false;
  if (!isRegenerable(path, context))
    return path.endsWith(".log") || (kind === "ignored" && isRunOutput(path));
  return kind === "ignored" || !mayNameSource(path, context) || !looksLikeSource(path, root);
}
