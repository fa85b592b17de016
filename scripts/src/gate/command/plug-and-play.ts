import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** Such a project has no node_modules, so only Yarn can find its tools. A workspace member has the file in a folder above. */
export function usesPlugAndPlay(folder: string): boolean {
  if (existsSync(join(folder, ".pnp.cjs"))) return true;
  return (
    !existsSync(join(folder, ".git")) &&
    dirname(folder) !== folder &&
    usesPlugAndPlay(dirname(folder))
  );
}
