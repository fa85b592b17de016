import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { stripVTControlCharacters } from "node:util";
import { expect, test, vi } from "vitest";
import { gateText } from "../../scripts/src/cli/gate/gate-text.ts";
import { liveProgress } from "../../scripts/src/cli/gate/live-progress.ts";
import { gateJson } from "../../scripts/src/gate/reports/gate-json.ts";
import { isAlive } from "../../scripts/src/process/alive.ts";
import { PLUGIN_ROOT, runScript, wavegate } from "../support/cli.ts";
import { cleanEnv } from "../support/env.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { gateRepo } from "./gate-rig.ts";

const SEVEN_ERRORS =
  'for n in 1 2 3 4 5 6 7; do echo "a.ts($n,1): error TS2322: Wrong type $n."; done; exit 2';
const gate = (cwd: string, ...args: string[]) =>
  runScript("scripts/run-quality-gate.mjs", args, { cwd });
const redRepo = () =>
  gateRepo({ commands: { typecheck: SEVEN_ERRORS, test: "true", lint: "no-such-tool" } });

test("the full gate exits 2 with counts, diagnostics, reports and a visible note on what it skipped", async () => {
  const out = scratchDir();
  const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: join(out, "summary") };
  const reports = ["junit", "sarif", "code-quality"];
  const flags = reports.flatMap((name) => [`--${name}`, join(out, "new", name)]);
  const { code, json, stderr } = await wavegate(["gate", ...flags], { cwd: redRepo().root, env });
  expect(code).toBe(2);
  expect(json).toMatchObject({
    variant: "full-gate",
    duration_seconds: expect.any(Number),
    typecheck: {
      status: "fail",
      error_count: 7,
      command: SEVEN_ERRORS,
      source: "policy",
      cached: false,
    },
    test: { status: "pass", total: null, passed: null },
    lint: { status: "skip", warnings: null },
    debug_artifacts: [],
  });
  expect(json.typecheck.diagnostics[6]).toMatchObject({ file: "a.ts", line: 7 });
  expect(stderr).toMatch(/lint: no-such-tool is not installed[\s\S]*^::error .*file=a.ts/m);
  for (const file of [
    json.typecheck.log,
    env.GITHUB_STEP_SUMMARY,
    ...reports.map((name) => join(out, "new", name)),
  ]) {
    expect(readFileSync(file, "utf8")).toContain("Wrong type 7");
  }
});

test("the baseline keeps the last five lines, and blocks only with --strict", async () => {
  const { root } = redRepo();
  const { code, json } = await gate(root, "--variant", "baseline");
  expect(code).toBe(0);
  expect(json).toMatchObject({
    typecheck: { status: "fail" },
    test: { status: "pass", output: "" },
  });
  expect(json.typecheck.output).toMatch(/^a.ts\(3,1\).*(\n.*){4}$/);
  expect((await gate(root, "--variant", "baseline", "--strict")).code).toBe(2);
});

test("named files pass through npm as text, with Session Config found from a subfolder", async () => {
  const files = ["app/(auth)/a b.test.ts", "app/$(a),b.test.ts"];
  const { root } = makeRepo({
    "CLAUDE.md": "## Session Config\ntest-command: npm run --silent show\n",
    "package.json": JSON.stringify({ scripts: { show: "printf '%s\\n'" } }),
    [files[0]]: "",
  });

  const flags = [
    "--files",
    "(auth)/a b.test.ts",
    "--file",
    files[1],
    "--config",
    '{"typecheck-command": "true"}',
  ];

  const { json } = await gate(join(root, "app"), "--variant", "per-file", ...flags);
  expect(json).toMatchObject({
    files,
    typecheck: { source: "--config" },
    test: { source: "session-config" },
  });
  expect(json.checks[1].output).toBe(files.join("\n"));
});

test.each([
  [[], "--variant is missing"],
  [["--variant", "quick"], "baseline, incremental"],
  [["--variant", "baseline", "--session-start-ref", "--all"], '"--all" is not a commit'],
  [["--variant", "full-gate", "--only", "tset"], 'Did you mean "test"'],
])("%j is bad usage", async (args, message) => {
  const { code, json } = await gate(makeRepo().root, ...args);
  expect([code, json.error.message]).toEqual([1, expect.stringContaining(message)]);
});

test("SIGINT ends the checks and the gate", async () => {
  const repo = gateRepo({ commands: { test: 'sleep 60 & echo $! > "$TRACE"; wait' } });
  const options = { cwd: repo.root, env: cleanEnv({ TRACE: process.env.TRACE }) };
  const child = spawn(
    process.execPath,
    [join(PLUGIN_ROOT, "scripts", "wavegate.mjs"), "gate"],
    options,
  );

  await vi.waitFor(() => expect(repo.trace()[0]).toMatch(/\d/), { timeout: 30_000 });
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([130, null]);
  expect(isAlive(Number(repo.trace()[0]))).toBe(false);
});

test("an incremental run lists its errors, a failure with no diagnostic among them", async () => {
  const repo = gateRepo({ commands: { typecheck: SEVEN_ERRORS, test: "echo crashed; exit 1" } });
  const json = gateJson(await repo.gate({ variant: "incremental" }));
  expect(json).toMatchObject({ typecheck: "fail", test: "fail" });
  expect(json.errors.slice(6)).toMatchObject([
    { file: "a.ts" },
    { check: "test", message: "crashed" },
  ]);
});

test("checks of one kind are summed, and --only runs just those named", async () => {
  const tap = (last: string) => ({
    kind: "test",
    command: `printf '1..2\\nok 1\\n${last} 2\\n'; test '${last}' = ok`,
  });

  const repo = gateRepo({ checks: { web: tap("ok"), api: tap("not ok") } });
  expect(gateJson(await repo.gate()).test).toMatchObject({ status: "fail", total: 4, passed: 3 });
  expect(gateJson(await repo.gate({ only: ["web"] }))).toMatchObject({
    passed: true,
    checks: [{ name: "web" }],
  });
});

test("a terminal shows each check while it runs, and then a table", async () => {
  const terminal = new PassThrough({ encoding: "utf8" });
  const progress = liveProgress(terminal);
  const run = await redRepo().gate({ onProgress: progress.show });
  progress.clear();
  expect(terminal.read()).toMatch(/· test {2}waiting[\s\S]* test {2}\d\.\d s[\s\S]*✓ test {2}pass/);

  const text = stripVTControlCharacters(gateText(run));
  expect(text).toMatch(/^✗ fail {2}typecheck .* 7 errors /);
  expect(text).toMatch(
    /a.ts:7: .*Wrong type 7[\s\S]*lint: no-such-tool is not installed[\s\S]*full-gate failed/,
  );
});
