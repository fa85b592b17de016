import { describe, expect, test } from "vitest";
import { runOnce } from "../../scripts/src/gate/rewrite/run-once.ts";
import { longTest } from "../support/long.ts";
import { scratchDir } from "../support/scratch.ts";
import { byName, detectedRepo, installTools, setEnv } from "./gate-rig.ts";

const pkg = (scripts: object, more: object = {}) => JSON.stringify({ scripts, ...more });
const traced = (name: string, body = "") => `echo ${name} >> "$TRACE"\n${body}`;
const TYPE_ERROR = "echo 'a.ts(3,1): error TS2322: No.'; exit 2";

test.each([
  ["jest --watchAll", "jest"],
  ["cross-env A=1 jest --watch --verbose", "cross-env A=1 jest --verbose"],
  ["react-scripts test", "react-scripts test --watchAll=false"],
  ["vitest watch", "vitest run"],
  ["mocha -w && echo done", "mocha && echo done"],
  ["node --test --watch", "node --test"],
  ["ng test", "ng test --watch=false"],
  ['nodemon --exec "mocha test"', "mocha test"],
  ["npm run inner", "jest"],
  ["jest --watchAll=false", "npm test"],
  ["jest -w 2", "npm test"],
])("the script `%s` runs once as `%s`", (script, command) => {
  const cwd = scratchDir({ "package.json": pkg({ test: script, inner: "jest --watch" }) });
  expect(runOnce("npm test", cwd)).toBe(command);
});

test("a runner that watches unless CI is set gets that variable", async () => {
  const repo = detectedRepo({
    "CLAUDE.md": "## Session Config\ntest-command: node scripts/test.js\n",
    "scripts/test.js": 'if (!process.env.CI) throw new Error("--watch");',
  });
  expect((await repo.gate({ only: ["test"] })).passed).toBe(true);
});

describe("work that the test script repeats", () => {
  test("is done once, and fails the check that it belongs to", async () => {
    installTools({
      eslint: traced("eslint", "exit 1"),
      tsc: traced("tsc"),
      jest: traced("jest $npm_package_name"),
    });
    const scripts = { lint: "eslint .", pretest: "npm run lint", test: "tsc --noEmit && jest" };
    const repo = detectedRepo({ "package.json": pkg(scripts, { name: "shop" }) });

    const run = await repo.gate();
    expect(run.checks.map(({ status }) => status)).toEqual(["pass", "pass", "fail"]);
    expect(repo.trace().sort()).toEqual(["eslint", "jest shop", "tsc"]);
  });

  test("stays in the script where the other check is switched off", async () => {
    installTools({ eslint: "exit 1", jest: "" });
    const repo = detectedRepo({
      "package.json": pkg({ test: "eslint . && jest" }),
      "CLAUDE.md": "## Session Config\nlint-command: skip\n",
    });
    expect(byName(await repo.gate()).test?.status).toBe("fail");
  });

  longTest("is not repeated where the tests need what it builds", async () => {
    installTools({ tsc: traced("tsc", `[ ! -f broken ] || { ${TYPE_ERROR}; }`), jest: "" });
    const repo = detectedRepo({
      "package.json": pkg({ typecheck: "tsc --noEmit", test: "tsc && jest" }),
    });
    expect((await repo.gate()).passed).toBe(true);
    expect(repo.trace()).toEqual(["tsc"]);

    repo.write({ broken: "" });
    expect(byName(await repo.gate())).toMatchObject({
      typecheck: { status: "fail", diagnostics: [{ file: "a.ts", line: 3 }] },
      test: { status: "skip" },
    });
  });
});

describe("checks take turns", () => {
  const alone = traced("start", `sleep 0.2; echo end >> "$TRACE"`);
  const config = (typecheck: string, test: string) =>
    `## Session Config\ntypecheck-command: ${typecheck}\ntest-command: ${test}\n`;

  test.each([
    ["where one builds what the other reads", "tsc --noEmit", "tsup && true"],
    ["until Poetry has made its environment", "poetry run mypy", "poetry run pytest"],
  ])("%s", async (_, typecheck, tests) => {
    installTools({ tsc: alone, tsup: alone, poetry: alone });
    const repo = detectedRepo({ "CLAUDE.md": `${config(typecheck, tests)}lint-command: skip\n` });
    await repo.gate();
    expect(repo.trace()).toEqual(["start", "end", "start", "end"]);
  });
});

test.each([
  ["", "pass"],
  ["true", "fail"],
])("a check that rewrites a file names it (CI=%s: %s)", async (ci, status) => {
  installTools({ eslint: "echo fixed > a.js; echo x > report.txt" });
  const config =
    "## Session Config\ntypecheck-command: skip\ntest-command: true\nlint-command: eslint --fix\n";
  const repo = detectedRepo({ "CLAUDE.md": config, "a.js": "" });
  setEnv("CI", ci);

  expect(byName(await repo.gate())).toMatchObject({
    test: { status: "pass" },
    lint: { status, note: expect.stringContaining("It rewrote a.js.") },
  });
});

test.each([
  ["LINT ?= no-such-linter\nlint:\n\t@$(LINT) run", "skip"],
  ["lint:\n\tcd . && no-such-linter", "skip"],
  ["lint:\n\t./deleted.sh", "fail"],
  ["lint:\n\tfalse", "fail"],
])("make lint with %j is a %s", async (rules, status) => {
  const repo = detectedRepo({ Makefile: `test:\n\t@true\n${rules}\n` });
  expect(byName(await repo.gate()).lint?.status).toBe(status);
});

longTest("CMake builds outside the working tree, and ctest's failure has its place", async () => {
  const repo = detectedRepo({
    "CMakeLists.txt":
      "project(a C)\nenable_testing()\nadd_executable(t t.c)\nadd_test(NAME sum COMMAND t)\n",
    "t.c": "#include <assert.h>\nint main(void) { assert(1 + 1 == 3); }\n",
  });
  expect(byName(await repo.gate()).test?.diagnostics).toMatchObject([
    { file: "t.c", line: 2, test: "sum" },
  ]);
  expect(repo.git("status", "--short")).toBe("");
});
