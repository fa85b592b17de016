// A scope of thousands of patterns against picomatch trying each in turn, and the planner's overlap
// checks.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import picomatch from "picomatch";
import { medians, printRatios } from "./measure.mjs";

async function loadScope() {
  const folder = mkdtempSync(join(tmpdir(), "wavegate-bench-"));
  const outfile = join(folder, "scope.cjs");
  const contents = ["compile-scope", "in-scope", "overlap"]
    .map((name) => `export * from "./${name}.ts";`)
    .join("");
  const resolveDir = fileURLToPath(new URL("../../scripts/src/scope", import.meta.url));
  buildSync({ stdin: { contents, resolveDir }, bundle: true, platform: "node", outfile });

  const scope = (await import(pathToFileURL(outfile).href)).default;
  rmSync(folder, { recursive: true });
  return scope;
}

export default async function benchScope() {
  const { compileScope, scopeMatcher, couldOverlap } = await loadScope();
  const tasks = Array.from({ length: 1000 }, (_, n) => [
    `src/m${n}/**`,
    `test/m${n}/**/*.test.ts`,
    `docs/m${n}.md`,
  ]);

  const patterns = tasks.flat();
  const paths = Array.from({ length: 2000 }, (_, n) => `test/m${n}/deep/a.test.ts`);

  const expectHalf = (matches) => {
    if (paths.filter((path) => matches(path)).length !== 1000) throw new Error("Wrong matches.");
  };

  const unit = "picomatch: 3,000 patterns, 2,000 paths";
  const cases = {
    [unit]: () => expectHalf(picomatch(patterns, { dot: true })),
    "scope: 3,000 patterns, 2,000 paths": () => expectHalf(scopeMatcher(compileScope(patterns))),
    "overlap: all pairs of 1,000 tasks": () =>
      tasks.some((a, at) => tasks.slice(0, at).some((b) => couldOverlap(a, b))),
  };
  printRatios(await medians(cases, 3), unit);
}
