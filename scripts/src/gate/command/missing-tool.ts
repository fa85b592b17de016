import { existsSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { gitIfAny } from "../../git/git.ts";
import { findProgram } from "../../process/find-program.ts";
import type { ShellStep } from "./steps.ts";

const POSIX_BUILTINS = `. : [ alias builtin command declare echo eval exec exit export false getopts hash kill let local
  printf pushd pwd read readonly return set shift shopt source test time times trap true type ulimit umask unset wait`;
const CMD_BUILTINS =
  "call copy del dir echo exit md mkdir move pushd rd rem ren rmdir set setlocal start type ver";
const BUILTINS = (process.platform === "win32" ? CMD_BUILTINS : POSIX_BUILTINS).split(/\s+/);

/**
 * A relative path such as `bin/lint`, outside the folders that package managers install to. Only
 * git can tell whether such a program is the project's own or an installed one.
 */
function isProjectScript(name: string): boolean {
  return (
    /[\\/]/.test(name) &&
    !isAbsolute(name) &&
    !/(^|[\\/])(node_modules|\.?venv|vendor)[\\/]/.test(name)
  );
}

/** The program that a step really runs: in `env A=1 tool`, that is `tool`. */
function programOf({ program, args }: ShellStep): string {
  if (program.value !== "env") return program.value;

  // An option or a new PATH changes how `env` finds the program, so neither is looked past.
  const word = args.find(({ value }) => !/^(?!PATH=)\w+=/.test(value));
  return word && !/^-|=/.test(word.value) ? word.value : program.value;
}

function absentProgram(steps: readonly ShellStep[], path: string): string | undefined {
  const [first] = steps;
  if (!first || first.setsPath || !existsSync(first.cwd)) return undefined;

  const name = programOf(first);
  const hasAlternative = steps.some(({ after }) => after === "||" || after === ";");
  const isExpandedByShell = /[$`%~*?]/.test(name);
  if (hasAlternative || BUILTINS.includes(name) || isExpandedByShell) return undefined;

  const programs =
    name === "cargo" && first.args[0]?.value === "clippy" ? [name, "cargo-clippy"] : [name];
  return programs.find((program) => !findProgram(program, first.cwd, path));
}

/**
 * The command's first program, if it is certainly not installed. In case of doubt this is
 * undefined, so the command runs and its exit code decides.
 */
export function missingTool(steps: readonly ShellStep[], path: string): string | undefined {
  const name = absentProgram(steps, path);
  return name && !isProjectScript(name) ? name : undefined;
}

/**
 * Like `missingTool`, but also reports an absent script such as `bin/lint` that was never
 * committed. A script that was committed has been deleted, so its check must run and fail.
 */
export async function missingProgram(
  steps: readonly ShellStep[],
  path: string,
): Promise<string | undefined> {
  const name = absentProgram(steps, path);
  const cwd = steps[0]?.cwd;
  if (!name || !cwd || !isProjectScript(name)) return name;
  if (existsSync(resolve(cwd, name))) return undefined;

  const lastChange = await gitIfAny(cwd, ["rev-list", "-1", "HEAD", "--", name]).catch(
    () => undefined,
  );
  return lastChange ? undefined : name;
}
