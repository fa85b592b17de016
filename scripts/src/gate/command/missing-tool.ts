import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import { findProgram } from "../../process/find-program.ts";
import type { Step } from "./steps.ts";

const POSIX_BUILTINS = `. : [ alias builtin command declare echo eval exec exit export false getopts hash kill let local
  printf pushd pwd read readonly return set shift shopt source test time times trap true type ulimit umask unset wait`;
const CMD_BUILTINS = "call copy del dir echo exit md mkdir move pushd rd rem ren rmdir set setlocal start type ver";
const BUILTINS = (process.platform === "win32" ? CMD_BUILTINS : POSIX_BUILTINS).split(/\s+/);

/** A script of the project's that is gone is a fault in the project. Tools are what gets installed. */
function isProjectScript(name: string): boolean {
  return /[\\/]/.test(name) && !isAbsolute(name) && !/(^|[\\/])(node_modules|\.?venv|vendor)[\\/]/.test(name);
}

/** The check's own program, where it is certain that this is not installed. In any doubt the exit code decides. */
export function missingTool(steps: readonly Step[], path: string): string | undefined {
  const [first] = steps;
  if (!first || first.setsPath || !existsSync(first.cwd)) return undefined;
  const name = first.program.value;
  const hasAlternative = steps.some(({ after }) => after === "||" || after === ";");
  if (hasAlternative || BUILTINS.includes(name) || /[$`%~*?]/.test(name) || isProjectScript(name)) return undefined;
  const programs = name === "cargo" && first.args[0]?.value === "clippy" ? [name, "cargo-clippy"] : [name];
  return programs.find((program) => !findProgram(program, first.cwd, path));
}
