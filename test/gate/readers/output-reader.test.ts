import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createOutputReader } from "../../../scripts/src/gate/readers/output-reader.ts";
import { scratchDir } from "../../support/scratch.ts";

const fixture = (name) => readFileSync(new URL(`fixtures/${name}.txt`, import.meta.url), "utf8");

function read(output, kind = "test", where = { root: "/project", cwd: "/project" }) {
  const reader = createOutputReader({ kind, ...where });
  for (const line of output.split("\n")) reader.line(line);
  return reader.finish();
}

function readRecorded(name, kind) {
  const java = {
    "src/test/java/shop/MathTest.java": "",
    "cart/src/test/java/shop/MathTest.java": "",
  };
  const root = scratchDir({ "go.mod": "module example.com/shop\n", ...java });
  return read(fixture(name).replaceAll("/project", root), kind, { root, cwd: root });
}

const described = ({ diagnostics }) =>
  diagnostics.map((d) => `${d.file}:${d.line} ${d.test} | ${d.message}`);
const each = (rows) =>
  rows.flatMap(([names, ...rest]) => names.split(" ").map((name) => [name, ...rest]));
const matching = (patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

const MATH = [
  /^test\/math.test.js:[45] .*subtracts \(badly\) \| .*2 !== 1/s,
  /^test\/math.test.js:[89] .*throws \| .*no such thing/,
];
const GO = [
  /^cart\/cart_test.go:8 example.com\/shop\/cart > TestTotal \| got 2, want 1$/,
  /TestTable \| A subtest failed/,
  /^cart\/cart_test.go:12 .*TestTable\/empty_cart \| not empty$/,
];

test.each(
  each([
    ["vitest-fail vitest-colour vitest-projects mocha-fail mocha-colour", [6, 3, 2, 1], MATH],
    ["node-spec-fail node-spec-colour node-tap-fail", [6, 3, 2, 1], MATH],
    [
      "jest-fail jest-colour",
      [6, 3, 2, 1],
      [/^test\/math.test.js:1 math > subtracts .*Received: 2$/s, MATH[1]],
    ],
    ["tape-fail", [3, 1, 1, 1], [/^test.js:4 math > subtracts \| expected: 1\nactual: 2$/]],
    ["perl-fail", [3, 1, 1, 1], [/^t\/math.t:3 subtracts \| .*got: '2'/s]],
    [
      "pytest-fail pytest-colour",
      [6, 2, 3, 1],
      [
        /^tests\/test_math.py:8 TestMath::test_subtracts \| assert \(3 - 1\) == 1$/,
        /:12 test_words\[a - b\] \| AssertionError/,
        /:16 test_reads \| RuntimeError: no database$/,
      ],
    ],
    [
      "cargo-fail cargo-colour",
      [6, 2, 3, 1],
      [
        /^src\/lib.rs:15 tests::subtracts \| assertion.*right: 1$/s,
        /errs \| .*no database/,
        /^src\/lib.rs:1 two \(doc/,
      ],
    ],
    ["go-verbose", [7, 3, 3, 1], GO],
    ["go-fail", [null, null, 3, null], GO],
    [
      "maven-fail maven-colour",
      [4, 1, 2, 1],
      [
        /^src\/test\/java\/shop\/MathTest.java:6 shop.MathTest.reads \| .*no database$/,
        /:5 .*subtracts \| .*was: <2>$/,
      ],
    ],
    [
      "rspec-fail rspec-colour",
      [3, 1, 1, 1],
      [/^spec\/math_spec.rb:4 math subtracts \| .*got: 2/s],
    ],
    [
      "bun-fail bun-colour bun-agent bun-actions",
      [6, 3, 2, 1],
      [
        /^test\/math.test.js:null math > subtracts \(badly\) \| .*Received: 2$/s,
        /:9 throws \| error: no such thing$/,
      ],
    ],
    [
      "bun-recap",
      [24, 21, 2, 1],
      [/ waits \| this test timed out after 10ms.$/, /^many\/a.test.js:5 reads \| TypeError/],
    ],
    [
      "unittest-fail unittest-verbose",
      [5, 2, 2, 1],
      [
        /^tests\/test_math.py:16 tests.test_math.MathTest.test_reads \| RuntimeError: no database$/,
        /:12 .*test_subtracts \| AssertionError: 2 != 1$/,
      ],
    ],
    [
      "unittest-subtests",
      [null, null, 3, 1],
      [/:8 .*test_many \(n=2\) \| /, /\(n=3\) \| .*3 != 1$/, /test_mended/],
    ],
    [
      "pytest-subtests",
      [3, 1, 2, 0],
      [/^t\/test_sub.py:8 T::test_many \(n=2\) \| /, /\(n=3\) \| .*3 != 1$/],
    ],
    [
      "minitest-fail minitest-verbose",
      [5, 2, 2, 1],
      [
        /^test\/math_test.rb:6 MathTest#test_subtracts \| Expected: 1\nActual: 2$/,
        /^test\/math_test.rb:7 MathTest#test_reads \| RuntimeError: no database$/,
      ],
    ],
    [
      "dotnet-fail dotnet-verbose",
      [5, 2, 2, 1],
      [
        /^Shop\/MathTests.cs:4 Shop.MathTests.Subtracts \| Values differ.*2$/s,
        /:5 Shop.MathTests.Reads \| no database$/,
      ],
    ],
  ]),
)("%s gives its counts and every failure", (name, [total, passed, failed, skipped], failures) => {
  const reading = readRecorded(name, "test");
  expect(reading).toMatchObject({ total, passed, failed, skipped, complete: true });
  expect(described(reading)).toEqual(matching(failures));
});

test.each(
  each([
    ["vitest-pass jest-pass mocha-pass node-spec-pass node-tap-pass cargo-pass bun-pass", 2],
    ["pytest-pass go-pass maven-pass rspec-pass unittest-pass minitest-pass", 1],
  ]),
)("%s gives its count and no failure", (name, total) => {
  expect(readRecorded(name, "test")).toMatchObject({
    total,
    passed: total,
    failed: 0,
    skipped: 0,
    diagnostics: [],
  });
});

test.each(
  each([
    [
      "tsc-fail tsc-colour tsc-native-colour",
      [3, null],
      [
        /^src\/\(auth\)\/c.ts:1 .*TS2304/,
        /^src\/a b.ts:1 .*TS2322/,
        /^src\/a b.ts:2 .*are incompatible/s,
      ],
    ],
    [
      "mypy-fail mypy-colour",
      [2, null],
      [/^src\/app.py:2 .*\[return-value\]$/s, /^src\/app.py:4 .*\[arg-type\]$/s],
    ],
    ["ruff-format ruff-format-concise", [1, null], [/^ugly\/c.py:1 .*would be reformatted$/]],
    ["ruff-settings", [1, null], [/^t\/pyproject.toml:2 null \| RUF200/]],
    [
      "rubocop-fail rubocop-colour",
      [2, null],
      [/^lib\/a.rb:3 null \| Lint\/Useless/, /:4 null \| Style\/String/],
    ],
    [
      "ruff-fail ruff-concise ruff-colour",
      [2, null],
      [/^src\/app.py:1 null \| F401 `json`/, /^src\/app.py:3 null \| F821/],
    ],
    [
      "eslint-fail eslint-colour",
      [2, 1],
      [
        /^src\/a.js:2 .*no-debugger/,
        /^src\/b c.js:1 .*eqeqeq/,
        /^src\/a.js:1 .*warning: .*\(no-unused-vars\)$/,
      ],
    ],
    [
      "biome-fail biome-colour",
      [2, 2],
      [
        /^src\/a.js:2 .*noDebugger/,
        /^src\/b c.js:1 .*noDoubleEquals/,
        /warning: .*useConst/,
        /warning: .*noUnused/,
      ],
    ],
    ["biome-format", [1, 0], [/^ugly.js:null .*\(format\)$/]],
  ]),
)("%s gives its counts and every diagnostic", (name, [errors, warnings], diagnostics) => {
  const reading = readRecorded(name, "lint");
  expect(reading).toMatchObject({ errors, warnings, total: null, complete: true });
  expect(described(reading)).toEqual(matching(diagnostics));
});

test.each([
  ["mypy-pass", null],
  ["ruff-pass", null],
  ["rubocop-pass", null],
  ["dotnet-build", 1],
  ["biome-pass", 0],
  ["clippy-pass", 1],
])("%s has no errors", (name, warnings) => {
  expect(readRecorded(name, "lint")).toMatchObject({ errors: 0, warnings, diagnostics: [] });
});

test.each(
  each([
    [
      "vitest-broken jest-broken bun-broken",
      "test",
      /^broken\/load.test.js:1 null \| .*cannot load/,
    ],
    ["node-spec-broken node-tap-broken", "test", /^broken\/load.test.js:1 /],
    ["vitest-bail pytest-stop cargo-stop bun-bail", "test", /subtracts/],
    ["vitest-unhandled", "test", /Error: stray/],
    ["mocha-hook", "test", /"before all" hook.*no database/],
    ["pytest-broken", "test", /^broken\/test_load.py.*No module named/],
    ["rspec-broken", "test", /^broken\/load_spec.rb:1 .*LoadError/s],
    ["go-panic", "test", /^boom\/boom_test.go:6 .*TestBoom \| panic: boom/],
    ["go-broken go-vet", "test", /^broken\/b.go:3 .*cannot use "one"/],
    ["maven-broken", "test", /^src\/main\/java\/shop\/Cart.java:2 .*incompatible types/],
    ["cargo-broken cargo-short", "test", /^src\/lib.rs:21 .*E0308/],
    ["tsc-fail", "test", /TS2304/],
    ["clippy-colour", "lint", /^src\/lib.rs:5 .*unneeded `return`/],
    ["biome-capped", "lint", /noDebugger/],
    ["unittest-broken", "test", /^tests\/test_load.py:1 .*No module named/],
    ["unittest-hook", "test", /^t\/test_sub.py:22 .*Db.setUpClass \| .*no database/],
    [
      "gradle-fail gradle-stop",
      "test",
      /^cart\/src\/test\/java\/shop\/MathTest.java:5 cart > MathTest > subtracts/,
    ],
    ["ruff-syntax", "lint", /^bad\/b.py:1 .*invalid-syntax/],
    ["rubocop-syntax", "lint", /^bad.rb:2 .*unexpected token/],
    ["tsc-syntax", "typecheck", /^bad\/d.ts:1 .*TS1134/],
    ["mypy-syntax", "typecheck", /^bad.py:1 .*invalid syntax/],
  ]),
)("%s in a %s check names a failure but may hide others", (name, kind, failure) => {
  const reading = readRecorded(name, kind);
  expect(described(reading)).toContainEqual(expect.stringMatching(failure));
  expect(reading.complete).toBe(false);
});

test.each([
  "vitest-fail",
  "jest-fail",
  "pytest-fail",
  "cargo-fail",
  "rspec-fail",
  "node-tap-fail",
  "go-verbose",
])("%s is incomplete when it is cut off halfway", (name) => {
  const output = fixture(name);
  expect(read(output.slice(0, output.length / 2)).complete).toBe(false);
});

test.each([
  ["vitest-coverage", "ERROR: Coverage for lines (66.66%) does not meet global threshold (80%)"],
  ["jest-coverage", 'Jest: Coverage for lines (60%) does not meet "global" threshold (80%)'],
  ["pytest-coverage", "FAIL Required test coverage of 80% not reached. Total coverage: 75.00%"],
])("the missed threshold in %s is a failure of its own", (name, message) => {
  expect(readRecorded(name, "test")).toMatchObject({
    failed: 0,
    diagnostics: [{ test: null, message }],
  });
});

test.each([
  ["go-vet-twice", /^cart\/cart.go:3 .*cannot use "one"/],
  ["gradle-broken", /^cart\/src\/main\/java\/shop\/Calc.java:2 .*incompatible types/],
  ["dotnet-broken", /^Shop\/Calc.cs:1 null \| CS0029: .*'int'$/],
])("the error that %s prints twice counts once", (name, error) => {
  const reading = readRecorded(name, "typecheck");
  expect(reading).toMatchObject({ errors: 1, complete: false });
  expect(described(reading)).toEqual(matching([error]));
});

test("Gradle has a total only where every test task printed its counts", () => {
  expect(readRecorded("gradle-stop", "test")).toMatchObject({
    total: 4,
    passed: 1,
    failed: 2,
    skipped: 1,
  });
  expect(readRecorded("gradle-fail", "test")).toMatchObject({
    total: null,
    passed: null,
    failed: 2,
  });
});

test("Gradle's list is complete in a build of one project", () => {
  expect(read(fixture("gradle-stop").replaceAll(":cart:", ":")).complete).toBe(true);
});

test("output of an unknown tool has no counts", () => {
  const counts = {
    total: null,
    passed: null,
    failed: null,
    skipped: null,
    errors: null,
    warnings: null,
  };
  expect(read("ok then\nFAIL something\n3 things failed\n")).toEqual({
    ...counts,
    diagnostics: [],
    complete: false,
  });
});

test("the runs of several tools in one command are added up", () => {
  const reading = read(
    ["vitest-fail", "jest-pass", "vitest-pass", "pytest-fail"].map(fixture).join("\n"),
  );
  expect(reading).toMatchObject({ total: 16, passed: 9, failed: 5, skipped: 2, complete: true });
  expect(reading.diagnostics).toHaveLength(5);
});

test("failures that jest repeats at the end are listed once", () => {
  const [body, totals] = fixture("jest-fail").split("Test Suites:");
  const reading = read(`${body}Summary of all failing tests\n${body}Test Suites:${totals}`);
  expect(reading.diagnostics).toHaveLength(2);
  expect(reading.complete).toBe(true);
});

test("tests that vitest lists above one error each get that error", () => {
  const output = fixture("vitest-fail").replace(
    /^ FAIL .*badly\)$/m,
    " FAIL  test/other.test.js > twin\n$&",
  );
  expect(described(read(output))[0]).toMatch(/^test\/other.test.js:null twin \| AssertionError/);
});

test("CRLF and progress that is written over change nothing", () => {
  const output = fixture("pytest-fail");
  expect(read(output.replaceAll("\n", "\r\nworking…\r"))).toEqual(read(output));
});

test("paths are relative to the project, wherever the tool ran", () => {
  const reading = read(fixture("mypy-fail"), "typecheck", {
    root: "/project",
    cwd: "/project/api",
  });
  expect(reading.diagnostics[0].file).toBe("api/src/app.py");
});

test("a flood of errors is counted in full, kept in part, and incomplete", () => {
  const reading = read(
    `a.ts(1,1): error TS2304: ${"word ".repeat(300)}\n`.repeat(3000),
    "typecheck",
  );
  expect(reading).toMatchObject({ errors: 3000, complete: false });
  expect(reading.diagnostics).toHaveLength(1000);
  expect(reading.diagnostics[0].message).toMatch(/^.{400,500}…$/);
});

test("a message is not cut inside a word, which could be a secret", () => {
  const [{ message }] = read(
    `a.ts(1,1): error TS2304: ${"w ".repeat(235)}${"s".repeat(40)}`,
    "lint",
  ).diagnostics;
  expect(message).toMatch(/w …$/);
});

test("any mixture of the tools' lines gives whole, sound counts", () => {
  const names = [
    "vitest-fail",
    "jest-fail",
    "go-verbose",
    "cargo-fail",
    "maven-fail",
    "node-tap-fail",
    "mocha-fail",
  ];

  const more = [
    "pytest",
    "rspec",
    "biome",
    "bun",
    "unittest",
    "minitest",
    "gradle",
    "dotnet",
    "rubocop",
  ];

  const lines = [...names, ...more.map((tool) => `${tool}-fail`)].flatMap((name) =>
    fixture(name).split("\n"),
  );
  const property = fc.property(
    fc.array(fc.constantFrom(...lines), { maxLength: 200, size: "max" }),
    (mixed) => {
      const { diagnostics, complete, ...counts } = read(mixed.join("\n"));
      for (const amount of Object.values(counts)) {
        expect(Number.isInteger(amount ?? 0) && amount >= 0).toBe(true);
      }
      expect(diagnostics.length).toBeGreaterThanOrEqual(Number(complete));
    },
  );
  fc.assert(property, { seed: 3, numRuns: 200 });
});

test("an error is listed before the warnings that were printed ahead of it", () => {
  const warnings = Array.from(
    { length: 30 },
    (_, at) => `  ${at + 1}:1  warning  No magic number  no-magic-numbers`,
  );
  const error = ["/project/new.js", "  4:9  error  Strings must use singlequote  quotes"];
  const output = [
    "/project/old.js",
    ...warnings,
    "",
    ...error,
    "",
    "✖ 31 problems (1 error, 30 warnings)",
  ];

  const { diagnostics } = read(output.join("\n"), "lint");
  expect(diagnostics.slice(0, 3).map(({ file, line }) => `${file}:${line}`)).toEqual([
    "new.js:4",
    "old.js:1",
    "old.js:2",
  ]);
});
