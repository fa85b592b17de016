import { accessSync, constants, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";

function isRunnable(file: string): boolean {
  try {
    // Most candidates are absent, and an exception for each would be slow.
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The file that a shell in `cwd` would run for a program's name. */
export function findProgram(
  name: string,
  cwd: string,
  path = process.env.PATH ?? "",
): string | undefined {
  const isWindows = process.platform === "win32";
  const folders = /[\\/]/.test(name)
    ? ["."]
    : [...(isWindows ? ["."] : []), ...path.split(delimiter)];
  const endings = isWindows
    ? [...(process.env.PATHEXT ?? ".COM;.EXE;.BAT;.CMD").split(";"), ""]
    : [""];

  return folders
    .flatMap((folder) => endings.map((ending) => resolve(cwd, folder, name + ending)))
    .find(isRunnable);
}
