import fc from "fast-check";
import { expect, test } from "vitest";
import { compileScope } from "../../scripts/src/scope/compile-scope.ts";
import { scopeMatcher } from "../../scripts/src/scope/in-scope.ts";
import { couldOverlap } from "../../scripts/src/scope/overlap.ts";

test.each([
  ["src/a/**", "src/b/**", false],
  ["src/*.ts", "src/*.css", false],
  ["src/a.ts", "src/**/*.test.ts", false],
  ["src/a", "src/ab", false],
  ["src/a/**", "src/*.ts", false],
  ["app/[id]/**", "app/i/**", false],
  ["**/*.{ts,js}", "**/*.md", false],
  ["src", "SRC/a.ts", true],
  ["src/Shop.Api", "**/*.cs", true],
  ["src/a*", "src/*b", true],
  ["**/test/**", "src/**/*.ts", true],
  ["src/{a,b}.ts", "src/{b,c}.ts", true],
])("%s and %s overlap: %s", (a, b, expected) => {
  expect([couldOverlap([a], [b]), couldOverlap([b], [a])]).toEqual([expected, expected]);
});

test("a task with no paths overlaps with none", () => {
  expect(couldOverlap([], ["**"])).toBe(false);
});

test("two patterns overlap exactly where the matcher finds a path in both", () => {
  const part = fc.constantFrom("a", "B", "a.ts", "*", "**", "*.ts", "a*", "?", "{a,b}", "*b");
  const pattern = fc.array(part, { minLength: 1, maxLength: 3 }).map((parts) => parts.join("/"));
  // Every two of those parts that can meet do so in one of these names, and within five levels.
  const names = ["a", "b", "ab", "a.ts"];
  const paths = [...names];
  for (const path of paths) {
    if (path.split("/").length < 5) paths.push(...names.map((name) => `${path}/${name}`));
  }

  const matcherOf = (text) => scopeMatcher(compileScope([text], true));
  const verdicts: boolean[] = [];
  fc.assert(
    fc.property(pattern, pattern, (a, b) => {
      const inA = matcherOf(a);
      const inB = matcherOf(b);
      verdicts.push(paths.some((path) => inA(path) && inB(path)));
      return couldOverlap([a], [b]) === verdicts.at(-1);
    }),
    { seed: 3, numRuns: 500 },
  );

  expect(new Set(verdicts).size).toBe(2);
});
