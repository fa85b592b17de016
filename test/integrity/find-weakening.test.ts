import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findWeakening } from "../../scripts/src/integrity/find-weakening.ts";
import { testCountFell } from "../../scripts/src/integrity/test-count.ts";
import { SECRETS } from "../secrets/samples.ts";
import { makeRepo } from "../support/repo.ts";

const ADDS = 'it("adds", () => {\n  expect(add(1, 2)).toBe(3);\n});\n';
const PAYS =
  'it("pays", async () => {\n  await expect(pay(-1)).rejects.toThrow("negative");\n});\n';

function change(before, after, files = Object.keys({ ...before, ...after })) {
  const repo = makeRepo({ "src/main.js": "run();\n", ...before });
  for (const path of Object.keys(before)) rmSync(join(repo.root, path));
  repo.write(after);
  repo.commit();
  return findWeakening({ root: repo.root, from: "HEAD~^{tree}", to: "HEAD^{tree}", files });
}

test("a deleted test file is one finding that names its tests", async () => {
  const { findings } = await change({ "test/é b.test.js": ADDS + PAYS }, {});
  expect(findings).toMatchObject([
    {
      kind: "test-deleted",
      file: "test/é b.test.js",
      line: null,
      message: '2 tests deleted: "adds", "pays".',
    },
  ]);
});

test("a moved test file is no finding, unless the runner can no longer find it", async () => {
  const movedTo = async (path) =>
    (await change({ "a.test.js": ADDS }, { [path]: ADDS }, ["a.test.js"])).findings;
  expect(await movedTo("test/b.spec.ts")).toEqual([]);
  expect(await movedTo("a.test.js.bak")).toMatchObject([{ kind: "test-deleted" }]);
});

test("only the named files are judged, but a test is followed into the others", async () => {
  const before = { "a.test.js": ADDS + PAYS, "b.test.js": "" };
  const after = { "a.test.js": ADDS, "b.test.js": `// @ts-nocheck\n${PAYS}` };
  expect((await change(before, after, ["a.test.js"])).findings).toEqual([]);
});

test("a skipped suite is one finding, whose key stays when its lines move", async () => {
  const suite = (call) => `${call}("cart", () => {\n${ADDS}${PAYS}});\n`;
  const skipped = (above) =>
    change({ "a.test.js": suite("describe") }, { "a.test.js": above + suite("describe.skip") });
  const [first, ...others] = (await skipped("")).findings;
  const [moved] = (await skipped("\n\n")).findings;
  expect(others).toEqual([]);
  expect(first).toMatchObject({ kind: "test-skipped", line: 1, message: '"cart" is skipped.' });
  expect(moved).toEqual({ ...first, line: 3 });
});

test("a new config is judged over existing code, and not in a new package", async () => {
  const config = '{"rules":{"eqeqeq":"off"}}';
  const { findings } = await change(
    {},
    { "src/.eslintrc.json": config, "new/.eslintrc.json": config, "new/a.js": "a();" },
  );
  expect(findings).toMatchObject([{ kind: "config-loosened", file: "src/.eslintrc.json" }]);
});

test("fixtures are data, not tests", async () => {
  expect((await change({ "test/fixtures/a.test.js": ADDS }, {})).findings).toEqual([]);
});

test("added deviations are collected from comments, with the lines that continue them", async () => {
  const old = "// SPEC_DEVIATION: old\n";
  const after = {
    "a.ts": `${old}const mark = "SPEC_DEVIATION: text";\n// SPEC_DEVIATION: rounds down,\n// as the bank does\nrun();\n`,
    "b.sql": "-- SPEC_DEVIATION: no index\n",
    "c.md": "Write `// SPEC_DEVIATION: why`.\n",
  };
  expect((await change({ "a.ts": old }, after)).deviations).toEqual([
    { file: "a.ts", line: 3, text: "rounds down, as the bank does" },
    { file: "b.sql", line: 1, text: "no index" },
  ]);
});

test("changed snapshots and expected values are listed with their secrets masked", async () => {
  const before = { "a.test.js": ADDS, "a.snap": "total\n3\n" };
  const after = { "a.test.js": ADDS.replace("3", `"${SECRETS.github}"`), "a.snap": "total\n4\n" };
  expect((await change(before, after)).changedExpectations).toMatchObject([
    { file: "a.test.js", line: 2, after: 'expect(add(1, 2)).toBe("[secret]")' },
    { file: "a.snap", line: 2, before: "3", after: "4" },
  ]);
});

test("an expected value that changes under a credential's name is still listed", async () => {
  const testOf = (value) => ({
    "a.test.js": ADDS.replace("toBe(3)", `toEqual({ password: "${value}" })`),
  });
  const { changedExpectations } = await change(testOf("hunter2"), testOf("hunter3"));

  expect(changedExpectations).toMatchObject([{ file: "a.test.js", line: 2 }]);
});

const runOf = (check, variant = "full-gate") => {
  return {
    variant,
    checks: [{ name: "test", status: "pass", total: 10, skipped: 0, complete: false, ...check }],
  };
};

test.each([{ total: 8 }, { skipped: 2 }, { total: 8, status: "fail", complete: true }])(
  "a run with %j has lost tests",
  (check) => {
    expect(testCountFell(runOf({}, "baseline"), runOf(check))).toMatchObject([
      { kind: "test-count-fell", message: expect.stringMatching(/ran 10 tests .* runs 8 now/) },
    ]);
  },
);

test("a run that passes and no longer says how many tests it ran has not passed", () => {
  expect(testCountFell(runOf({}, "baseline"), runOf({ total: null }))).toMatchObject([
    { kind: "test-count-fell", message: expect.stringContaining("without saying how many") },
  ]);
});

test.each([
  [{}, "full-gate"],
  [{ total: 12, skipped: 2 }, "full-gate"],
  [{ total: null, status: "fail" }, "full-gate"],
  [{ total: 2, status: "fail" }, "full-gate"],
  [{ total: 2, name: "e2e" }, "full-gate"],
  [{ total: 2 }, "incremental"],
])("a run with %j as %s shows no loss", (check, variant) => {
  expect(testCountFell(runOf({}, "baseline"), runOf(check, variant))).toEqual([]);
});
