import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bareNode, medians, printRatios } from "./measure.mjs";

const CLI = fileURLToPath(new URL("../../scripts/wavegate.mjs", import.meta.url));
const CONFIG =
  "## Session Config\n\ntest-command: true\ntypecheck-command: skip\nlint-command: skip\nresource-awareness: false\n";

/** A session whose first tasks are on offer. Returns what runs `next` in it. */
function sessionOf(size, folders) {
  const cwd = mkdtempSync(join(tmpdir(), "wavegate-bench-"));
  folders.push(cwd);
  const run = (program, args, input) =>
    execFileSync(program, args, { cwd, input, maxBuffer: 2 ** 26 });
  const wavegate = (args, input) => run(process.execPath, [CLI, ...args], input);
  writeFileSync(join(cwd, "CLAUDE.md"), CONFIG);
  run("git", ["init", "--quiet"]);
  run("git", ["add", "."]);
  run("git", [
    "-c",
    "user.name=Bench",
    "-c",
    "user.email=bench@example.com",
    "commit",
    "--quiet",
    "-m",
    "First",
  ]);

  const tasks = Array.from({ length: size }, (_, at) => ({
    id: `t${at}`,
    title: `Task ${at}`,
    role: ["impl-core", "impl-polish", "quality"][at % 3],
    paths: [`src/part${at}/**`, `test/part${at}.test.ts`],
    brief: "What to build, and what the agent must know. ".repeat(10),
    accept: [{ run: `test -d src/part${at}` }],
  }));

  wavegate(["session", "start", "--type", "feature"]);
  wavegate(["plan", "submit", "-"], JSON.stringify({ goal: "Benchmark", tasks }));
  wavegate(["go"]);
  return () => wavegate(["next"]);
}

export default async function benchmark() {
  const folders = [];
  const cases = Object.fromEntries(
    [12, 100, 1000].map((size) => [`next, ${size} tasks`, sessionOf(size, folders)]),
  );
  printRatios(await medians({ "node -e 0": bareNode, ...cases }, 21), "node -e 0");
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
}
