// Discovery on 10,000 files, against one `git grep` over the same files.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { bareNode, medians, printRatios } from "./measure.mjs";

const FILES = 10_000;
const WAVEGATE = fileURLToPath(new URL("../../scripts/wavegate.mjs", import.meta.url));
const folderOf = (n) => `area-${Math.floor(n / 50)}`;

function source(n) {
  const imports = [1, 7, 60]
    .filter((back) => back <= n)
    .map(
      (back) => `import { step${n - back}x0 } from "../${folderOf(n - back)}/unit-${n - back}.ts";`,
    );
  const steps = Array.from({ length: 10 }, (_, k) =>
    [
      `/** Adds up the entries of one kind, for step ${k}. */`,
      `export function step${n}x${k}(entries: Entry[], kind = "kind-${k}"): number {`,
      "  let total = 0;",
      "  for (const entry of entries) {",
      "    if (entry.kind === kind) total += entry.amount;",
      "  }",
      "  return total;",
      "}",
    ].join("\n"),
  );

  const problems =
    n % 100 === 0
      ? ["// TODO: round the total", "try { run(process.env.UNIT_MODE as any); } catch {}"]
      : [];
  return `${[imports.join("\n"), ...steps, ...problems].join("\n\n")}\n`;
}

/** Of every 20 files, 16 are source, 3 are tests and one is a page of docs. */
function fileFor(n) {
  const unit = Math.floor(n / 20) * 16 + Math.min(n % 20, 15);
  const path = `src/${folderOf(unit)}/unit-${unit}.ts`;
  if (n % 20 < 16) return [path, source(unit)];
  if (n % 20 === 19) {
    return [
      `docs/page-${n}.md`,
      `# Page\n\n${"Totals are kept by kind.\n".repeat(40)}\nSee \`${path}\`.\n`,
    ];
  }

  const cases = 'test("adds up", () => {\n  expect(unit.total([])).toBe(0);\n});\n'.repeat(20);
  return [`test/case-${n}.test.ts`, `import * as unit from "../${path}";\n${cases}`];
}

export default async function bench() {
  const cwd = mkdtempSync(join(tmpdir(), "wavegate-bench-"));
  const git = (...args) => execFileSync("git", args, { cwd, maxBuffer: 2 ** 28 });

  const discovery = (scope) =>
    JSON.parse(
      execFileSync(process.execPath, [WAVEGATE, "discovery", scope, "--offline"], { cwd }),
    );

  try {
    for (const [path, text] of [
      ["package.json", '{"name":"sample"}'],
      ...Array.from({ length: FILES }, (_, n) => fileFor(n)),
    ]) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), text);
    }

    git("init", "--quiet");
    git("add", "--all");
    git(
      "-c",
      "user.name=Bench",
      "-c",
      "user.email=bench@example.com",
      "-c",
      "gc.auto=0",
      "commit",
      "--quiet",
      "-m",
      "Add files",
    );

    const { findings, probes } = discovery("all");
    if (findings.length === 0 || probes.some(({ status }) => status === "failed")) {
      throw new Error("Discovery did not run.");
    }

    process.stdout.write(
      `${probes.filter(({ status }) => status === "ran").length} probes, ${findings.length} findings\n`,
    );

    const unit = "git grep -E, four words";
    const cases = {
      [unit]: () => spawnSync("git", ["grep", "-nE", "TODO|FIXME|HACK|XXX"], { cwd }),
      "git grep -F, one word": () => spawnSync("git", ["grep", "-nF", "TODO"], { cwd }),
      "node -e 0": bareNode,
      "discovery code": () => discovery("code"),
      "discovery all": () => discovery("all"),
    };
    printRatios(await medians(cases, 15), unit);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
