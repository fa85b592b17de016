import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

/** What an agent puts before a command, to find the tools that the gate finds in `.venv`. */
export const ACTIVATE_VENV = `. .venv/${process.platform === "win32" ? "Scripts" : "bin"}/activate && `;

export const hasInactiveVenv = (root: string): boolean =>
  !process.env.VIRTUAL_ENV && existsSync(join(root, ".venv", "pyvenv.cfg"));

/**
 * The PATH for a check: the project's own tools come first, as they do in a package script or an
 * activated virtual environment.
 */
export function pathForCheck(root: string, cwd: string): string {
  const venv = process.env.VIRTUAL_ENV
    ? []
    : [join(".venv", process.platform === "win32" ? "Scripts" : "bin")];
  // A workspace's tools may be installed in any folder between the package and the root.
  const bases = [cwd];
  for (let base = cwd; base.length > root.length; base = dirname(base)) bases.push(dirname(base));

  const folders = [...bases, root].flatMap((base) =>
    [join("node_modules", ".bin"), ...venv].map((bin) => join(base, bin)),
  );
  return [...new Set(folders.filter(existsSync)), process.env.PATH ?? ""].join(delimiter);
}
