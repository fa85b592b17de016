import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/**
 * A Yarn Plug'n'Play project has no node_modules, so only Yarn can find its tools. A workspace
 * member has its .pnp.cjs in a folder above.
 */
export function usesPlugAndPlay(folder: string): boolean {
  if (existsSync(join(folder, ".pnp.cjs"))) return true;

  const isTop = existsSync(join(folder, ".git")) || dirname(folder) === folder;
  return !isTop && usesPlugAndPlay(dirname(folder));
}
