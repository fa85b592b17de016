import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createOutputReader } from "../../../scripts/src/gate/readers/output-reader.ts";

const fixture = (name: string) =>
  readFileSync(new URL(`fixtures/${name}.txt`, import.meta.url), "utf8");
const members = ["a", "b"].map((name) => ({
  name: `@s/${name}`,
  path: `p/${name}`,
  folder: `/project/p/${name}`,
}));

function read(lines: string[], more = {}) {
  const reader = createOutputReader({ kind: "test", root: "/project", cwd: "/project", ...more });
  for (const line of lines) reader.line(line);
  const { diagnostics, ...counts } = reader.finish();
  return {
    ...counts,
    places: diagnostics.map(({ file, line, test }) => `${file}:${line} ${test}`),
  };
}

const AVA = ["test/math.js:4 math > subtracts", "test/math.js:7 math > throws"];
const OXLINT = ["src/a.js:1 null", "src/a.js:2 null", "src/a.js:2 null"];

test.each([
  ["ava-fail", { total: 5, passed: 2, failed: 2, skipped: 1, complete: true, places: AVA }],
  ["ava-broken", { complete: false, places: ["test/broken.js:1 null", ...AVA] }],
  [
    "node-tap-18-fail",
    {
      total: 3,
      failed: 1,
      complete: true,
      places: ["test/math.js:4 test/math.js > subtracts > takes one away"],
    },
  ],
  ["oxlint-fail", { errors: 1, warnings: 2, places: OXLINT }],
  ["oxlint-actions", { errors: 1, warnings: 2, places: OXLINT }],
  [
    "ctest-fail",
    { total: 4, failed: 2, skipped: 1, complete: true, places: ["sum.c:3 sum", "null:null plain"] },
  ],
  ["gcc-fail", { errors: 1, places: ["sum.c:5 null"] }],
])("reads %s", (name, expected) => {
  expect(read(fixture(name).split("\n"))).toMatchObject(expected);
});

const mixed = (prefix: (name: string) => string) => (output: (name: string) => string[]) =>
  output("a").flatMap((_, at) => ["a", "b"].map((name) => prefix(name) + output(name)[at]));
const inTurn = (heading: (name: string) => string) => (output: (name: string) => string[]) =>
  ["a", "b"].flatMap((name) => [heading(name), ...output(name)]);

const TOOLS = {
  // pnpm also leaves out empty lines.
  pnpm: (output: (name: string) => string[]) =>
    mixed((name) => `p/${name} test: `)((name) => output(name).filter(Boolean)),
  turbo: mixed((name) => `@s/${name}:test:unit: `),
  "turbo in GitHub Actions": inTurn((name) => `::group::@s/${name}:test`),
  bun: mixed((name) => `@s/${name} test: `),
  yarn: mixed((name) => `[@s/${name}]: `),
  npm: inTurn((name) => `> @s/${name}@1.0.0 test`),
  nx: inTurn((name) => `> nx run @s/${name}:test`),
};

test.each(Object.entries(TOOLS))("each package's failures are read through %s", (_, print) => {
  for (const name of [
    "vitest-fail",
    "jest-fail",
    "mocha-fail",
    "node-tap-fail",
    "node-spec-fail",
    "ava-fail",
  ]) {
    const alone = read(fixture(name).split("\n"));
    const both = read(
      print((member) => fixture(name).replaceAll("/project", `/project/p/${member}`).split("\n")),
      { members },
    );

    expect(both, name).toMatchObject({
      total: 2 * (alone.total ?? 0),
      complete: true,
      places: ["a", "b"].flatMap((member) => alone.places.map((place) => `p/${member}/${place}`)),
    });
  }
});
