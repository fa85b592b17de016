import { existsSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { gitIfAny } from "../../git/git.ts";
import { findProgram } from "../../process/find-program.ts";
import type { ShellStep } from "./steps.ts";
import { behindWrapper } from "./unwrap.ts";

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

/** The step that really runs: in `timeout 60 env A=1 tool`, that is `tool`. */
function innermost(step: ShellStep, path: string): ShellStep {
  const { value } = step.program;
  const inner = behindWrapper(step);
  const isThere = BUILTINS.includes(value) || findProgram(value, step.cwd, path);
  return inner && isThere ? innermost(inner, path) : step;
}

function absentProgram(steps: readonly ShellStep[], path: string): string | undefined {
  const first = steps[0] && innermost(steps[0], path);
  if (!first || first.setsPath || !existsSync(first.cwd)) return undefined;

  const name = first.program.value;
  const hasAlternative = steps.some(({ after }) => after === "||" || after === ";");
  const isExpandedByShell = /[$`%~*?]/.test(name);
  if (hasAlternative || BUILTINS.includes(name) || isExpandedByShell) return undefined;

  const subcommand = name === "cargo" && /^(clippy|fmt|nextest)$/.exec(first.args[0]?.value ?? "");
  const programs = subcommand ? [name, `cargo-${subcommand[0]}`] : [name];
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

/**
 * The tool that Make could not find, going by its last lines. Undefined if anything else went wrong
 * too, or if what is absent is the project's own script.
 */
export function toolMissedByMake(tail: string): string | undefined {
  const errors = [...tail.matchAll(/^g?make(\[\d+\])?: \*\*\* .*Error (\d+)$/gm)];
  // A Make that started another one passes the failure on as error 2.
  const isOnlyCause =
    errors[0]?.[2] === "127" && errors.every(([, , code]) => code === "127" || code === "2");
  const name =
    /^(?:g?make(?:\[\d+\])?|\S*sh(?:: (?:line )?\d+)?): (\S+): (?:No such file or directory|(?:command )?not found)$/im.exec(
      tail,
    )?.[1];
  return isOnlyCause && name && !isProjectScript(name) ? name : undefined;
}
