import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { childEnvironment } from "../../process/child-environment.ts";

const DEEPEST_FOLDER = 5;
/** Outside git nothing says what is generated or installed, so the usual names have to. */
const NOT_SOURCE = /^(\..*|node_modules|dist|build|out|target|venv|__pycache__)$/;

function walk(root: string, prefix: string, depth: number): string[] {
  try {
    return readdirSync(join(root, prefix), { withFileTypes: true }).flatMap((entry) => {
      if (!entry.isDirectory()) return prefix + entry.name;
      const isWanted = depth > 0 && !NOT_SOURCE.test(entry.name);
      return isWanted ? walk(root, `${prefix}${entry.name}/`, depth - 1) : [];
    });
  } catch {
    return [];
  }
}

/** The project's own files: no ignored ones, and none of a submodule or a nested repository. */
export function listOwnFiles(root: string): string[] {
  const { status, stdout } = spawnSync(
    "git",
    ["ls-files", "-z", "--cached", "--others", "--exclude-standard"],
    { cwd: root, env: childEnvironment(), encoding: "utf8", maxBuffer: 2 ** 30, windowsHide: true },
  );
  // Git lists nothing in a folder that a repository around it ignores.
  return status === 0 && stdout ? stdout.split("\0").slice(0, -1) : walk(root, "", DEEPEST_FOLDER);
}
