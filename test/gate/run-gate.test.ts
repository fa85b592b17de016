import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { resolveGate } from "../../scripts/src/gate/resolve-gate.ts";
import { snapshotTree } from "../../scripts/src/git/snapshot.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { byName, gateIn, gateRepo, installTools, POLICY, setEnv } from "./gate-rig.ts";

const DEBUG_LINE = "console.log(1);\n";
const statuses = (run) => Object.fromEntries(run.checks.map(({ name, status }) => [name, status]));

describe("a missing tool", () => {
  test("is one only where it is the check's own program", async () => {
    const expected = {
      "no-such-tool --flag": "skip",
      "A=1 no-such-tool | cat": "skip",
      "cd . && node_modules/.bin/no-such-tool": "skip",
      "sh -c no-such-tool": "fail",
      "true && no-such-tool": "fail",
      "exit 127": "fail",
      "env A=1 no-such-tool": "skip",
      "./bin/never-installed": "skip",
      "no-such-tool || true": "pass",
    };
    const checks = Object.fromEntries(Object.keys(expected).map((command) => [command, command]));

    expect(statuses(await gateRepo({ checks }).gate())).toMatchObject(expected);
  });

  test("is a failure where git held it as a script of the project's", async () => {
    const repo = gateRepo({ commands: { test: "./run.sh" } }, { "run.sh": "" });
    repo.git("rm", "run.sh");
    expect(statuses(await repo.gate())).toMatchObject({ test: "fail" });
  });

  test("is looked for only after the checks that may install it", async () => {
    const install =
      "mkdir -p node_modules/.bin && echo true > node_modules/.bin/late && chmod +x node_modules/.bin/late";
    const checks = {
      install,
      late: { command: "late", needs: ["install"] },
      never: { command: "no-such-tool", needs: ["install"] },
    };

    expect(statuses(await gateRepo({ checks }).gate())).toMatchObject({
      late: "pass",
      never: "skip",
    });
  });

  test("fails where the check is required, or in CI", async () => {
    const repo = gateRepo({
      commands: { test: "no-such-tool", lint: { command: "no-such-tool", required: true } },
    });
    expect(statuses(await repo.gate())).toMatchObject({ test: "skip", lint: "fail" });

    setEnv("CI", "true");
    expect(byName(await repo.gate()).test).toMatchObject({
      status: "fail",
      note: expect.stringContaining("CI"),
    });
  });

  test("fails the full gate only where it leaves nothing to run", async () => {
    expect((await gateRepo({ commands: { test: "no-such-tool" } }).gate()).passed).toBe(false);
    expect(
      (await gateRepo({ commands: { test: "no-such-tool", lint: "true" } }).gate()).passed,
    ).toBe(true);
    expect((await gateRepo({}).gate()).passed).toBe(true);
  });
});

test("only the exit code decides, and required: false does not block", async () => {
  const lint = { command: "echo all good; exit 1", required: false };
  const run = await gateRepo({
    commands: { typecheck: "echo 'a.ts(1,1): error TS1: no'", lint },
  }).gate();
  expect(run).toMatchObject({
    passed: true,
    checks: [{ status: "pass" }, {}, { status: "fail", warnings: null }],
  });
});

test("a check that outlasts its timeout fails", async () => {
  const run = await gateRepo({ timeout: 0.1, commands: { test: "sleep 60" } }).gate();
  expect(byName(run).test).toMatchObject({ status: "fail", fault: "timeout" });
});

test("a secret is masked in the result and in the log", async () => {
  const token = `ghp_${"a1B2c3".repeat(6)}`;
  const run = await gateRepo({
    commands: { typecheck: `echo "a.ts(1,1): error TS2322: ${token}"; exit 1` },
  }).gate();
  expect(run.checks[0].diagnostics).toHaveLength(1);
  expect(JSON.stringify(run) + readFileSync(run.checks[0].log, "utf8")).not.toContain(token);
});

describe("order", () => {
  const mark = (name: string) => `echo ${name}+ >> "$TRACE"; sleep 0.1; echo ${name}- >> "$TRACE"`;

  test("checks run side by side", async () => {
    const meet = 'echo >> "$TRACE"; until [ $(wc -l < "$TRACE") -eq 3 ]; do sleep 0.02; done';
    const repo = gateRepo({ timeout: 20, commands: { typecheck: meet, test: meet, lint: meet } });
    expect((await repo.gate()).passed).toBe(true);
  });

  test.each([
    ["by policy", { parallel: false, commands: { test: mark("a"), lint: mark("b") } }],
    ["in a shared build folder", { commands: { test: "cargo a", lint: "cargo b" } }],
    [
      "where one needs the other",
      { commands: { test: { command: mark("b"), needs: ["a"] } }, checks: { a: mark("a") } },
    ],
  ])("they take turns %s", async (_, policy) => {
    installTools({ cargo: mark("$1") });
    const repo = gateRepo(policy);
    await repo.gate();
    expect(repo.trace()).toEqual(["a+", "a-", "b+", "b-"]);
  });

  test("a blocking failure stops all that need it, and another does not", async () => {
    const after = (need: string) => ({ command: "true", needs: [need] });
    const soft = { command: "false", required: false };
    const checks = { hard: "false", b: after("hard"), c: after("b"), soft, d: after("soft") };
    expect(statuses(await gateRepo({ checks }).gate())).toMatchObject({
      b: "skip",
      c: "skip",
      d: "pass",
    });
  });
});

describe("named checks", () => {
  const checks = {
    build: "true",
    web: {
      kind: "test",
      command: "test -f index.js",
      cwd: "web",
      paths: ["web"],
      needs: ["build"],
    },
    api: { kind: "test", command: "true", paths: ["api/**"] },
    rust: { command: "false", detect: "Cargo.toml" },
  };

  test("run where a changed file matches their paths, with what they need", async () => {
    const repo = gateRepo({ checks }, { "web/index.js": "" });
    expect(statuses(await repo.gate())).toMatchObject({ web: "pass", api: "pass", rust: "skip" });

    repo.write({ "web/new.js": "" });
    const run = await repo.gate({ variant: "incremental", since: "HEAD" });
    expect(statuses(run)).toEqual({
      typecheck: "skip",
      test: "skip",
      build: "pass",
      web: "pass",
      api: "skip",
    });
  });

  test("the baseline leaves lint out unless every check is asked for", async () => {
    const repo = gateRepo({ commands: { lint: "false" } });
    expect((await repo.gate({ variant: "baseline" })).passed).toBe(true);
    expect((await repo.gate({ variant: "baseline", everyCheck: true })).passed).toBe(false);
  });

  test("in a pinned plan cannot be switched off by deleting their detect file", async () => {
    const repo = gateRepo({ checks: { rust: checks.rust } }, { "Cargo.toml": "" });
    const plan = resolveGate(repo.root, loadConfig(repo.root));
    rmSync(join(repo.root, "Cargo.toml"));
    expect(byName(await repo.gate({ plan })).rust.status).toBe("fail");
  });

  test("are counted from a result file, but never from a stale one", async () => {
    const xml =
      '<testsuite><testcase name="a"/><testcase name="b"><failure message="no"/></testcase></testsuite>';
    const entry = { command: "mkdir out && cp kept.xml out/a.xml; exit 1", results: "out" };
    const repo = gateRepo({ commands: { test: entry } }, { "kept.xml": xml, ".gitignore": "out" });
    expect(byName(await repo.gate()).test).toMatchObject({
      total: 2,
      passed: 1,
      diagnostics: [{ test: "b" }],
    });
    expect(byName(await repo.gate()).test).toMatchObject({
      total: null,
      note: "It wrote no readable out.",
    });
  });
});

describe("changes", () => {
  test("are what was committed since the ref, staged, unstaged or untracked", async () => {
    const repo = gateRepo({}, { "unstaged.js": "", "untouched.js": "" });
    repo.git("checkout", "--quiet", "-b", "upstream");
    repo.write({ "theirs.js": "" });
    repo.commit();
    repo.git("checkout", "--quiet", "main");
    repo.write({ "committed.js": "1" });
    repo.commit();
    repo.write({ "staged.js": "2", "unstaged.js": "3", "untracked.js": "4" });
    repo.git("add", "staged.js");

    const status = repo.git("status", "--porcelain");
    const { files } = await repo.gate({ variant: "incremental", since: "upstream" });
    expect(files).toEqual(["committed.js", "staged.js", "unstaged.js", "untracked.js"]);
    expect(repo.git("status", "--porcelain")).toBe(status);
  });

  test("are scanned since the last commit, a ref or a tree, outside excluded paths", async () => {
    const repo = gateRepo({ scan: { exclude: ["tools/**"] } });
    repo.write({ "old.js": DEBUG_LINE });
    repo.commit();
    repo.write({ "users.js": `\n${DEBUG_LINE}`, "tools/a.js": DEBUG_LINE });

    const tree = await snapshotTree(repo.root);
    repo.write({ "a.js": DEBUG_LINE, "b.js": DEBUG_LINE });
    const found = async (options = {}) =>
      (await repo.gate(options)).debugArtifacts.map(({ file }) => file);
    expect(await found()).toEqual(["a.js", "b.js", "users.js"]);
    expect(await found({ since: "HEAD~1" })).toContain("old.js");
    expect(await found({ since: tree, scanFiles: ["a.js", "users.js"] })).toEqual(["a.js"]);
  });

  test("are scanned before the first commit, and only within a project in a subfolder", async () => {
    const repo = makeRepo({});
    repo.write({
      [`app/${POLICY}`]: '{"checks": {"a": "true"}}',
      "app/a.js": DEBUG_LINE,
      "b.js": DEBUG_LINE,
    });
    expect(await gateIn(join(repo.root, "app"))).toMatchObject({
      passed: false,
      debugArtifacts: [{ file: "a.js" }],
    });
  });

  test("reach the real vitest, which runs the related tests, or all where it finds none", async () => {
    const spec = (imports: string) => `${imports}\ntest("works", () => {});\n`;
    const repo = gateRepo(
      { commands: { test: "npm test" } },
      {
        "package.json":
          '{"type": "module", "scripts": {"test": "vitest run --globals --maxWorkers=1 --no-cache"}}',
        ".gitignore": "node_modules",
        "app/(auth)/a b.js": "",
        "app/(auth)/a b.test.js": spec('import "./a b.js";'),
        "other.test.js": spec(""),
        "cli.js": "",
      },
    );

    symlinkSync(join(PLUGIN_ROOT, "node_modules"), join(repo.root, "node_modules"), "junction");
    repo.write({ "app/(auth)/a b.js": "export {};" });
    expect(byName(await repo.gate({ variant: "incremental", since: "HEAD" })).test).toMatchObject({
      passed: 1,
    });

    const whole = await repo.gate({ variant: "per-file", files: ["cli.js"] });
    expect(byName(whole).test).toMatchObject({ command: "npm test", passed: 2 });
  });
});

test("outside git the checks run each time, and a note says what is lacking", async () => {
  const root = scratchDir({ [POLICY]: '{"checks": {"a": "true"}}' });
  await gateIn(root);
  const run = await gateIn(root);
  expect(run).toMatchObject({
    passed: true,
    tree: null,
    notes: expect.arrayContaining([expect.stringContaining("not a git repository")]),
  });
  expect(byName(run).a).toMatchObject({ status: "pass", cached: false });
  await expect(gateIn(root, { since: "main" })).rejects.toMatchObject({ code: "unknown-ref" });
});

test("named tests that a command has no place for are not passed over in silence", async () => {
  const repo = gateRepo({ commands: { test: 'sh -c "$(echo true)"' } });
  const run = await repo.gate({ variant: "per-file", files: ["a.test.js"] });
  expect(byName(run).test).toMatchObject({
    status: "pass",
    note: expect.stringContaining("whole suite"),
  });
});

test("a named source that cannot be mapped runs the whole suite, and the tests named beside it are still passed", async () => {
  const repo = gateRepo(
    { commands: { test: "sh run" } },
    { run: 'echo "ran $*" >> "$TRACE"; [ "$*" != "$FAILS" ]' },
  );
  const statusFor = async (...files: string[]) =>
    byName(await repo.gate({ variant: "per-file", files })).test.status;
  setEnv("FAILS", "");

  expect(await statusFor("a.test.js")).toBe("pass");
  expect(await statusFor("a.test.js", "a.js")).toBe("fail");
  expect(repo.trace()).toEqual(["ran a.test.js", "ran ", "ran a.test.js"]);

  setEnv("FAILS", "b.test.js");
  expect(await statusFor("b.test.js", "a.js")).toBe("fail");
});
