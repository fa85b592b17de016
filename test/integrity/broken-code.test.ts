// Inputs this long take minutes where time grows with the square of their length.
import { expect, test } from "vitest";
import { literalsIn } from "../../scripts/src/integrity/normalise.ts";
import { sourceOf } from "../../scripts/src/integrity/source-file.ts";
import { readTests } from "../../scripts/src/integrity/tests/read-tests.ts";
import { splitSource } from "../../scripts/src/source/split-source.ts";
import { loadGrammars } from "../../scripts/src/source/syntax-tree.ts";

await loadGrammars(["a.js"]);

const testsIn = (text) => readTests(sourceOf("a.test.js", text), "a.test.js").tests;

test.each([
  ["javascript", '"', '\\"'],
  ["javascript", "", "=/["],
  ["javascript", "", "<!--"],
  ["python", "'", "\\'"],
  ["ruby", "", "<<END "],
  ["rust", '"', '\\"'],
])(
  "in %s, %j and 100,000 of %j stay code, and the next line is read as usual",
  (language, start, unit) => {
    const broken = `${start}${unit.repeat(100_000)}\n`;
    const { code } = splitSource(`${broken}f('x')`, language);
    expect(code === `${broken}f(' ')`).toBe(true);
  },
);

test("the values after an unclosed string are still found", () => {
  expect(literalsIn(`"${'\\"'.repeat(100_000)} 42`)).toEqual(["42"]);
});

test("of 3,000 unclosed tests the outer ones are read, with their assertions", () => {
  const tests = testsIn('it.skip("a", () => { expect(a).toBe(1);\n'.repeat(3000));
  expect(tests).toHaveLength(32);
  expect(tests[0]).toMatchObject({
    markers: [{ kind: "test-skipped" }],
    assertions: [{ text: "expect(a).toBe(1)" }],
  });
});

test("a test after brackets too deep to read is found on its line", () => {
  const tests = testsIn(
    `${"[\n".repeat(100)}${"]".repeat(100)};\nit("b", () => { expect(b).toBe(2); });`,
  );
  expect(tests).toMatchObject([
    { title: "b", line: 102, assertions: [{ text: "expect(b).toBe(2)" }] },
  ]);
});
