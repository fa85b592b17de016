import { lstatSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { ignoredAtStartMatcher } from "../../engine/ownership.ts";
import type { SessionState } from "../../engine/state.ts";
import { outermostIgnored, roleOfIgnored } from "../../gate/copy/ignored-files.ts";
import { gitFields } from "../../git/git.ts";
import type { Task } from "../../plan/types.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";

/** Each clone is meant to have its own. */
const LOCAL_SETTINGS = /(?:^|\/)(?:\.env(?:\.[^/]+)?|\.envrc|[^/]+\.(?:pem|key))$/;
const COMPILED_FROM = /\.(?:[cm]?tsx?|jsx|coffee|s[ac]ss|less|proto|pyx)$/;
const MOST_FILES = 5000;

const stemOf = (path: string): string => posix.basename(path).replace(/(?<=.)\..*/, "");

function filesAt(root: string, top: string): string[] {
  const files: string[] = [];
  const queue = [top];
  for (const path of queue) {
    const stat = lstatSync(join(root, path), { throwIfNoEntry: false });
    if (stat?.isFile()) files.push(path);
    if (!stat?.isDirectory() || queue.length > MOST_FILES) continue;

    const inside = readdirSync(join(root, path)).map((name) => `${path}/${name}`);
    queue.push(
      ...inside.filter((inner) => !/^(?:leftover|dependencies)$/.test(roleOfIgnored(root, inner))),
    );
  }
  return files;
}

/**
 * The files that `tasks` made and that git ignores, build output aside: source that a rule such as
 * `lib/` swallows. No tree holds them, so neither would the commit.
 */
export async function ignoredWork(
  root: string,
  state: SessionState,
  tasks: readonly Task[],
): Promise<string[]> {
  const writes = tasks.flatMap((task) => task.writes);
  const isHeld = scopeMatcher(compileScope(writes, state.pinned.ignoreCase));
  const wasIgnored = ignoredAtStartMatcher(state);
  const isNew = (path: string): boolean =>
    !wasIgnored(path) || lstatSync(join(root, path)).birthtimeMs > Date.parse(state.startedAt);
  const isPlanned = (top: string): boolean =>
    writes.some((pattern) => `${pattern}/`.startsWith(`${top}/`));

  const planned: string[] = [];
  const others: string[] = [];
  for (const top of await outermostIgnored(root)) {
    const role = roleOfIgnored(root, top);
    if (role === "leftover" || role === "dependencies") continue;

    // A file among build output is the task's own only where the plan names that very file.
    const files =
      role === "build-output"
        ? writes.filter(
            (path) =>
              path.startsWith(`${top}/`) &&
              lstatSync(join(root, path), { throwIfNoEntry: false })?.isFile(),
          )
        : filesAt(root, top);
    const made = files.filter((path) => isHeld(path) && !LOCAL_SETTINGS.test(path) && isNew(path));
    (isPlanned(top) ? planned : others).push(...made);
  }
  if (others.length === 0) return planned;

  // In many projects `lib/cart.js` is what the compiler makes of `src/cart.ts`.
  const sources = await gitFields(root, [
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ]);
  const compiled = new Set(sources.filter((path) => COMPILED_FROM.test(path)).map(stemOf));
  const isCompiled = (path: string): boolean =>
    compiled.has(stemOf(path)) && (!COMPILED_FROM.test(path) || /\.d\.[cm]?ts$/.test(path));
  return [...planned, ...others.filter((path) => !isCompiled(path))];
}
