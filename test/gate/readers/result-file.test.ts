import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readResultFile } from "../../../scripts/src/gate/readers/result-file.ts";
import { scratchDir } from "../../support/scratch.ts";

const where = { root: "/project", cwd: "/project" };
const recorded = (name) =>
  readResultFile(fileURLToPath(new URL(`fixtures/${name}.txt`, import.meta.url)), where);
const written = (content) => readResultFile(join(scratchDir({ result: content }), "result"), where);

test.each([
  [
    "vitest-junit",
    [6, 3, 2, 1],
    { file: "test/math.test.js", line: 5, test: "math > subtracts (badly)" },
  ],
  ["node-junit", [6, 3, 2, 1], { file: "test/math.test.js", line: 9, message: "no such thing" }],
  [
    "pytest-junit",
    [6, 2, 3, 1],
    { file: "tests/test_math.py", line: 8, message: "assert (3 - 1) == 1" },
  ],
  [
    "maven-junit",
    [4, 1, 2, 1],
    { test: "shop.MathTest > subtracts", message: "expected: <1> but was: <2>" },
  ],
])("%s gives its counts and failures", async (name, [total, passed, failed, skipped], failure) => {
  const reading = await recorded(name);
  expect(reading).toMatchObject({ total, passed, failed, skipped, errors: null, complete: true });
  expect(reading.diagnostics).toContainEqual(expect.objectContaining(failure));
});

test("Biome's SARIF gives its counts and places", async () => {
  const reading = await recorded("biome-sarif");
  expect(reading).toMatchObject({ errors: 2, warnings: 2, total: null, complete: true });
  expect(reading.diagnostics[1]).toMatchObject({ file: "src/b c.js", line: 1 });
});

test("SARIF takes a level from the rule, a path from its base, and leaves out what is suppressed", async () => {
  const locations = [
    { physicalLocation: { artifactLocation: { uri: "a%20b.cs", uriBaseId: "SRC" } } },
  ];
  const result = { ruleId: "R1", message: { text: "Wrong" }, locations };
  const run = {
    tool: { driver: { rules: [{ id: "R1", defaultConfiguration: { level: "error" } }] } },
    originalUriBaseIds: { SRC: { uri: "file:///project/src/" } },
    invocations: [{ executionSuccessful: false }],
    results: [
      result,
      { ...result, suppressions: [{ kind: "inSource" }] },
      { ...result, kind: "pass" },
    ],
  };

  expect(await written(JSON.stringify({ runs: [run] }))).toMatchObject({
    errors: 1,
    diagnostics: [{ file: "src/a b.cs", message: "Wrong (R1)" }],
    complete: false,
  });
});

const SUITE =
  '<testsuite failures="2"><testcase name="é"><failure>broke</failure></testcase></testsuite>';

test("a suite in UTF-16 that states more failures than it lists is incomplete", async () => {
  expect(await written(Buffer.from(`\ufeff${SUITE}`, "utf16le"))).toMatchObject({
    diagnostics: [{ test: "é", message: "broke" }],
    complete: false,
  });
});

test.each(["", SUITE.slice(0, -12), "<html></html>", "{}", "null", '{"runs":[7,null]}'])(
  "%j is no result",
  async (content) => expect(await written(content)).toBeUndefined(),
);

test("an absent file is no result", async () => {
  expect(await readResultFile("absent.xml", where)).toBeUndefined();
});
