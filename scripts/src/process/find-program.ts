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
  const searched = [...(isWindows ? ["."] : []), ...path.split(delimiter)];
  // A name with a slash is a path, and is not looked up on the PATH.
  const folders = /[\\/]/.test(name) ? ["."] : searched;
  const extensions = isWindows
    ? [...(process.env.PATHEXT ?? ".COM;.EXE;.BAT;.CMD").split(";"), ""]
    : [""];

  return folders
    .flatMap((folder) => extensions.map((extension) => resolve(cwd, folder, name + extension)))
    .find(isRunnable);
}
