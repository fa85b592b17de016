// Puts tree-sitter and the grammars that Wavegate reads into the build, so that the build needs no
// node_modules at run time. scripts/src/source/syntax-tree.ts loads them.
import { copyFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

export const GRAMMARS = ["typescript", "tsx", "python", "go", "rust", "java", "ruby", "c-sharp"];

/** @param {string} dist */
export async function copyGrammars(dist) {
  const runtime = createRequire(import.meta.url).resolve("@vscode/tree-sitter-wasm");
  const from = dirname(runtime);
  const to = join(dist, "grammars");
  await mkdir(to);

  await Promise.all([
    copyFile(runtime, join(to, "tree-sitter.cjs")),
    copyFile(join(from, "tree-sitter.wasm"), join(to, "tree-sitter.wasm")),
    copyFile(join(from, "..", "LICENSE"), join(to, "LICENSE")),
    // Parse tables shrink to a tenth even at the quickest level.
    ...GRAMMARS.map(async (name) => {
      const bytes = await readFile(join(from, `tree-sitter-${name}.wasm`));
      await writeFile(join(to, `${name}.wasm.gz`), await promisify(gzip)(bytes, { level: 1 }));
    }),
  ]);
}
