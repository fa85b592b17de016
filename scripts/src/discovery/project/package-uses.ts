import { isBuiltin } from "node:module";
import { importGraph } from "./imports.ts";
import { perProject } from "./open-project.ts";
import type { ProjectFile } from "./project-file.ts";
import { isPathAlias } from "./resolve-import.ts";

export interface PackageUse {
  name: string;
  file: ProjectFile;
  index: number;
  eager: boolean;
  typeOnly: boolean;
  /** A tsconfig gives the name a meaning of its own. */
  isAlias?: boolean;
}

// Leaves out `node:fs`, `#internal`, `@/alias`, `~/alias`, `$lib`, `virtual:x` and URLs.
const PACKAGE = /^((?:@[a-z\d][\w.-]*\/)?[a-z\d][\w.-]*)(?:[/?]|$)/i;

export function packageName(specifier: string): string | undefined {
  return PACKAGE.exec(specifier)?.[1];
}

/** Each import of an npm package. */
export const packageUses = perProject((project) => {
  const uses: PackageUse[] = [];
  for (const [file, imports] of importGraph(project)) {
    if (file.language !== "javascript") continue;
    for (const found of imports) {
      const name = found.target ? undefined : packageName(found.specifier);
      if (!name || isBuiltin(found.specifier)) continue;
      const isAlias = isPathAlias(project, file.folder, found.specifier);
      uses.push({
        name,
        file,
        index: found.index,
        eager: found.eager,
        typeOnly: found.typeOnly,
        isAlias,
      });
    }
  }
  return uses;
});
