import { symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { narrowCommand } from "../../scripts/src/gate/narrow/narrow-command.ts";
import { runProgram } from "../support/cli.ts";
import { scratchDir } from "../support/scratch.ts";
import { installTools, setEnv } from "./gate-rig.ts";

async function narrow(command: string, files: string[], { named = false, scripts = {} } = {}) {
  const present = files.filter((file) => !file.includes("deleted")).map((file) => [file, ""]);
  const root = scratchDir({
    "package.json": JSON.stringify({ scripts }),
    ...Object.fromEntries(present),
  });
  const selection = { files: files.map((file) => join(root, file)), named, shared: false };
  return (await narrowCommand(command, root, selection))?.command;
}

test.each([
  ["vitest run", ["a.ts", "b.test.ts"], "vitest related a.ts b.test.ts --run"],
  ["npx vitest --run", ["a.ts"], "npx vitest related a.ts --run"],
  ["jest --ci", ["a.ts"], "jest --ci --findRelatedTests a.ts"],
  ["jest", ["app/(auth)/a b.test.ts"], "jest --runTestsByPath 'app/(auth)/a b.test.ts'"],
  [
    "uv run pytest -k 'a #1' # fast",
    ["tests/test_a.py"],
    "uv run pytest -k 'a #1' tests/test_a.py # fast",
  ],
  [
    "cd web && node --test 2>&1 | tee log",
    ["web/-a.test.js"],
    "cd web && node --test ./-a.test.js 2>&1 | tee log",
  ],
  [
    "bundle exec rspec && echo ok",
    ["spec/a_spec.rb"],
    "bundle exec rspec spec/a_spec.rb && echo ok",
  ],
  [
    "./mvnw test",
    ["src/ATest.java"],
    "./mvnw test -Dtest=ATest -Dsurefire.failIfNoSpecifiedTests=false",
  ],
  ["gradle test jar", ["src/ATest.kt"], "gradle test --tests ATest jar"],
  ["vitest run -u --silent", ["a.test.ts"], "vitest run a.test.ts -u --silent"],
  [
    "python3 manage.py test --parallel",
    ["shop/test_a.py"],
    "python3 manage.py test shop.test_a --parallel",
  ],
  ["python -m unittest", ["tests/test_a.py"], "python -m unittest tests/test_a.py"],
  ["bun test", ["a.test.ts"], "bun test ./a.test.ts"],
  [
    "bundle exec rake test",
    ["test/a_test.rb", "test/b_test.rb"],
    "bundle exec rake test 'TEST={test/a_test.rb,test/b_test.rb}'",
  ],
  ["dotnet test", ["ATests.cs"], "dotnet test --filter 'FullyQualifiedName~ATests'"],
])("%s gets the changed files %j in its own way", async (command, files, expected) => {
  expect(await narrow(command, files)).toBe(expected);
});

test.each([
  ["a source file that the runner cannot map", "pytest", ["a.py", "test_b.py"]],
  ["a deleted file", "vitest run", ["a.ts", "deleted.ts"]],
  ["a file that no import leads to", "vitest run", ["a.ts", "data.sql"]],
  ["the runner's settings", "vitest run", ["vitest.config.ts"]],
  ["a file outside the runner's folder", "cd web && jest", ["lib/a.ts"]],
  ["a runner that measures coverage", "vitest run --coverage", ["a.ts"]],
  ["a vitest that is held to one folder", "vitest run test/unit", ["a.ts"]],
  ["an unknown runner", "./run-tests", ["a.test.ts"]],
  ["a runner in another package", "pnpm --filter web exec vitest", ["a.ts"]],
  ["a loop", "for a in 1 2; do jest; done", ["a.ts"]],
])("the whole suite runs for %s", async (_, command, files) => {
  expect(await narrow(command, files)).toBeUndefined();
});

test.each([
  ["./run-tests -q", ["t/one.t", "src/a.c", "tests/fixtures/a.c"], "./run-tests -q t/one.t"],
  ["./run-tests | tee log", ["deleted.test.js"], "./run-tests deleted.test.js | tee log"],
  ["./run-tests && echo ok; exit $?", ["a.test.js"], "./run-tests a.test.js && echo ok; exit $?"],
  ["pytest -q --cov", ["test_a.py"], "pytest -q test_a.py --cov"],
  [
    "python -m unittest discover -s t",
    ["t/test_a.py"],
    "python -m unittest discover -s t -p test_a.py",
  ],
  ["cargo test -- --nocapture", ["tests/api.rs"], "cargo test --test api -- --nocapture"],
])("%s is always given the tests among the named files %j", async (command, files, expected) => {
  expect(await narrow(command, files, { named: true })).toBe(expected);
});

test("files are never handed to a command that only tidies up after the tests", async () => {
  const named = { named: true };
  expect(await narrow("./run-tests && rm -r out", ["a.test.js"], named)).toBe(
    "./run-tests a.test.js && rm -r out",
  );
  expect(await narrow("./run-tests && ./clean", ["a.test.js"], named)).toBe(
    "./run-tests a.test.js && ./clean",
  );
  expect(await narrow("./one && gzip test.log", ["a.test.js"], named)).toBe(
    "./one a.test.js && gzip test.log",
  );
  expect(await narrow("./one && ./clean-tests", ["a.test.js"], named)).toBe(
    "./one a.test.js && ./clean-tests",
  );
});

test.each([
  ["./one && ./two", "./one && ./two a.test.js b_test.py"],
  ["jest && pytest", "jest --runTestsByPath a.test.js && pytest b_test.py"],
  ["mocha && rspec", "mocha a.test.js && rspec"],
  [
    "if [ -f x ]; then mocha; else ava; fi",
    "if [ -f x ]; then mocha a.test.js; else ava a.test.js; fi",
  ],
  ["for n in 1 2; do ./run; done", "for n in 1 2; do ./run a.test.js b_test.py; done"],
  ['bash -ec "./run | tee log"', "bash -ec './run a.test.js b_test.py | tee log'"],
  ["npx turbo run test", "npx turbo run test -- a.test.js b_test.py"],
  ["tox -e py", "tox -e py -- a.test.js b_test.py"],
])("named tests reach the runner in %s", async (command, expected) => {
  expect(await narrow(command, ["a.test.js", "b_test.py"], { named: true })).toBe(expected);
});

test.each([
  "test.js",
  "app/tests.py",
  "a.e2e.ts",
  "a.test-d.ts",
  "login.feature",
  "cli.bats",
  "src/TestParser.java",
])("%s is a test when it is named", async (file) => {
  expect(await narrow("./run", [file], { named: true })).toBe(`./run ${file}`);
});

test.each([
  ['[ "$1" = "--" ] && shift', "sh run -- a.test.js"],
  ['shift\nexec tool "$@"', "sh run -- a.test.js"],
  ['for file in "$@"; do tool -- "$file"; done', "sh run a.test.js"],
])("a script that says %j gets -- only if it expects that", async (script, expected) => {
  const root = scratchDir({ run: script });
  const selection = { files: [join(root, "a.test.js")], named: true, shared: false };
  expect((await narrowCommand("sh run", root, selection)).command).toBe(expected);
});

test.each([
  ["npm test", { test: "jest" }, "a.ts", "npm test -- --findRelatedTests a.ts"],
  ["pnpm test --run", { test: "vitest" }, "a.test.ts", "pnpm test --run a.test.ts"],
  ["pnpm test --run", { test: "vitest" }, "a.ts", "vitest related a.ts --run"],
  ["npm test", { test: "npm run unit", unit: "mocha" }, "a.test.ts", "npm test -- -- a.test.ts"],
  ["npm test", { test: "mocha | tee log" }, "a.test.ts", "mocha a.test.ts | tee log"],
  ["npm test", { pretest: "tsc", test: "vitest run" }, "a.ts", undefined],
  ["npm test", { test: "npm test" }, "a.test.ts", undefined],
])(
  "%s with the scripts %j is followed to the runner for %s",
  async (command, scripts, file, expected) => {
    expect(await narrow(command, [file], { scripts })).toBe(expected);
  },
);

test.each([
  ["npm test", "npm run pretest && (mocha a.test.js | tee log) && npm run posttest"],
  [
    "CI=1 pnpm test >out",
    "CI=1 sh -c 'pnpm run pretest && (mocha a.test.js | tee log) && pnpm run posttest' >out",
  ],
])("named tests reach the inside of a script that has hooks: %s", async (command, expected) => {
  const scripts = { pretest: "tsc", test: "mocha | tee log", posttest: "echo" };
  expect(await narrow(command, ["a.test.js"], { named: true, scripts })).toBe(expected);
});

test("a script that runs in place of its call keeps the tools of its own package", async () => {
  const scripts = { test: "mocha && echo done" };
  const root = scratchDir({
    "web/package.json": JSON.stringify({ scripts }),
    "web/node_modules/.keep": "",
  });
  symlinkSync(installTools({ mocha: 'echo "own $*"' }), join(root, "web/node_modules/.bin"));
  installTools({ mocha: "echo other" });

  const selection = { files: [join(root, "web/a.test.js")], named: true, shared: false };
  const { command } = await narrowCommand("cd web && npm test", root, selection);
  expect((await runProgram("sh", ["-c", command], { cwd: root })).stdout).toBe(
    "own a.test.js\ndone\n",
  );
});

test.each([
  ['sh -c "$RUN"', "mocha -b", `sh -c "$RUN"' a.test.js'`],
  ['sh -c "mocha $RUN"', "-b", `sh -c "mocha $RUN"' a.test.js'`],
  ['sh -c "$RUN"', "mocha && ./clean", undefined],
  ['RUN=./clean; sh -c "$RUN"', "mocha", undefined],
])(
  "named tests follow %s with RUN=%j only where its end is the runner's",
  async (command, value, expected) => {
    setEnv("RUN", value);
    expect(await narrow(command, ["a.test.js"], { named: true })).toBe(expected);
  },
);

test("Go runs the changed package and those whose code or tests depend on it", async () => {
  const rows = [
    "$PWD|m|m/b m/a|",
    "$PWD/a|m/a||",
    "$PWD/b|m/b|m/a|",
    "$PWD/c|m/c||m/b",
    "$PWD/d|m/d|fmt|testing",
  ];
  installTools({ go: rows.map((row) => `echo "${row}"`).join("\n") });

  expect(await narrow("go test ./... -race", ["a/a.go"])).toBe("go test ./a . ./b ./c -race");
});

test("Go runs the whole suite for a file outside its packages", async () => {
  installTools({ go: 'echo "$PWD/a|m/a||"' });
  expect(await narrow("go test ./...", ["a/testdata/b.go"])).toBeUndefined();
});

test.each([
  [
    "dotnet test",
    { "CartTests.cs": "namespace Shop;\npublic class Totals {\n  class Row {}\n}" },
    "dotnet test --filter 'FullyQualifiedName~CartTests|FullyQualifiedName~Totals'",
  ],
  ["mvn test", { "BaseTest.java": "public abstract class BaseTest {}" }, undefined],
  [
    "gradle test --continue",
    {
      "settings.gradle": 'include "cart", ":lib:tax"',
      "cart/src/test/ATest.java": "",
      "lib/tax/src/test/BTest.java": "",
    },
    "gradle :cart:test --tests ATest :lib:tax:test --tests BTest --continue",
  ],
  [
    "cd web && yarn test",
    {
      ".pnp.cjs": "",
      "web/package.json": '{"scripts": {"test": "mocha | tee log"}}',
      "web/a.test.js": "",
    },
    "cd web && yarn exec 'mocha a.test.js | tee log'",
  ],
])("%s is narrowed by what the project holds: %j", async (command, project, expected) => {
  const root = scratchDir(project);
  const files = Object.keys(project).flatMap((file) =>
    /test/i.test(file) ? join(root, file) : [],
  );
  expect((await narrowCommand(command, root, { files, named: true, shared: false }))?.command).toBe(
    expected,
  );
});

test("any file name reaches the runner as text", async () => {
  const root = scratchDir();
  const letters = fc.constantFrom(..."a $`'\"(){}[]*?;&|<>#!~,%\né");
  const names = fc
    .sample(fc.string({ unit: letters }), { seed: 3, numRuns: 200 })
    .map((name) => `${name}.test.js`);
  const files = names.map((name) => join(root, name));
  const narrowed = await narrowCommand("printf '%s\\0'", root, {
    files,
    named: true,
    shared: false,
  });
  const { stdout } = await runProgram("sh", ["-c", narrowed.command], { cwd: root });

  expect(stdout.split("\0").slice(0, -1)).toEqual(names);
});
