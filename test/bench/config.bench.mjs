// Reading time must grow with a file's size and no faster, whatever it holds: four times the text,
// about four times the time.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { medians, printRatios } from "./measure.mjs";

const SMALL = 200_000;
const SHAPES = {
  entries: ["", "- **waves:** 4 # a\n"],
  "misspelt keys": ["", "wavez: 4\n"],
  "prose keys": ["", "remark: 4\n"],
  blocks: ["", "vault-sync:\n  enabled: true\n"],
  headings: ["", "## Session Config\n"],
  "list items": ["ssot-files:\n", "  - a\n"],
  endpoints: ["health-endpoints:\n", "  - name: a\n    url: http://a\n"],
  "open brackets": ["ssot-files: ", "[{(\n"],
  "open quotes": ["test-command: ", '“\\"'],
  "open comments": ["special: ", "<!-- "],
  "closed comments": ["", "<!-- -->"],
  backticks: ["special: ", "`"],
  stars: ["waves: ", "*"],
  digits: ["waves: ", "1"],
  spaces: ["special: a", " "],
  "empty lines": ["special: >\n  a", "\n"],
  "carriage returns": ["", "\r"],
};

export default async function benchConfig() {
  const folder = mkdtempSync(join(tmpdir(), "wavegate-bench-"));
  const outfile = join(folder, "reader.cjs");
  const entry = fileURLToPath(new URL("../../scripts/src/config/load-config.ts", import.meta.url));
  buildSync({ entryPoints: [entry], bundle: true, platform: "node", outfile });

  const { loadConfig } = (await import(pathToFileURL(outfile).href)).default;

  const reader = (size, [start, unit]) => {
    const file = join(folder, `${size}.md`);
    writeFileSync(
      file,
      `## Session Config\n${start}${unit.repeat(size / Buffer.byteLength(unit))}x`,
    );

    return () => {
      try {
        loadConfig(folder, file);
      } catch (cause) {
        if (cause.code !== "bad-config") throw cause;
      }
    };
  };

  for (const [name, shape] of Object.entries(SHAPES)) {
    const cases = {
      [`${name}, 0.2 MB`]: reader(SMALL, shape),
      [`${name}, 0.8 MB`]: reader(4 * SMALL, shape),
    };
    printRatios(await medians(cases, 3), `${name}, 0.2 MB`);
  }

  rmSync(folder, { recursive: true });
}
