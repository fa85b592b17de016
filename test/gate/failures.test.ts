import { expect, test } from "vitest";
import { EMPTY_OUTPUT } from "../../scripts/src/gate/check-result.ts";
import { failuresOf } from "../../scripts/src/gate/failures.ts";
import { maskResult } from "../../scripts/src/gate/mask-result.ts";

const error = (message: string, line = 1) => ({ file: "a.ts", line, test: null, message });
const failing = (name: string, message = "no") => ({
  file: "a.test.ts",
  line: 1,
  test: name,
  message,
});
const listed = (...diagnostics: object[]) => ({ diagnostics, complete: true });
const run = (check: object, more = {}) => ({
  variant: "full-gate",
  checks: [{ name: "test", status: "fail", blocking: true, tail: "", ...EMPTY_OUTPUT, ...check }],
  debugArtifacts: [],
  secrets: [],
  ...more,
});

test.each([
  ["an error moved to another line", listed(error("x", 1)), listed(error("x", 9))],
  [
    "a test fails with another message",
    listed(failing("a", "took 3 ms")),
    listed(failing("a", "took 4 ms")),
  ],
  ["one of two was fixed", listed(error("x"), error("y")), listed(error("y"))],
  [
    "the baseline was stored with a credential unmasked",
    listed(error("DB_PASSWORD=hunter2 is wrong")),
    listed(error("DB_PASSWORD=[secret] is wrong")),
  ],
  ["the check could not be read then or now", {}, {}],
])("nothing is new where %s", (_, before, now) => {
  expect(failuresOf(run(now), run(before))).toEqual([]);
  expect(failuresOf(run(now))).toHaveLength(1);
});

test.each([
  [
    "another test fails in place of the old",
    listed(failing("a")),
    listed(failing("b")),
    [failing("b")],
  ],
  [
    "an error occurs once more",
    listed(error("x")),
    listed(error("x"), error("x", 5)),
    [error("x", 5)],
  ],
  ["the check passed before", { status: "pass" }, {}, []],
  ["a crash replaces failures that were listed", listed(failing("a")), {}, []],
  ["a count has grown", { failed: 1 }, { failed: 2 }, []],
  ["it now times out", {}, { fault: "timeout" }, []],
  ["its tool was missing before", { fault: "missing-tool" }, {}, []],
])("a failure is new where %s", (_, before, now, diagnostics) => {
  expect(failuresOf(run(now), run(before))).toMatchObject([{ check: "test", diagnostics }]);
});

test("findings in added lines are never old, and a check that does not block is no failure", () => {
  const found = [{ file: "a.ts", line: 1, rule: "rule", snippet: "text" }];
  const red = run({ blocking: false }, { debugArtifacts: found, secrets: found });
  expect(failuresOf(red, red).map(({ check }) => check)).toEqual(["debug-artifacts", "secrets"]);
});

test("having nothing to run is a failure, and an old one where the baseline had it", () => {
  const empty = { status: "skip", fault: "missing-tool" };
  expect(failuresOf(run(empty), run({ status: "pass" }))).toMatchObject([
    { check: "nothing-to-run" },
  ]);
  expect(failuresOf(run(empty), run(empty, { variant: "baseline" }))).toEqual([]);
});

test("tests whose names differ only in a password stay two tests once masked", async () => {
  const masked = async (name) =>
    run(await maskResult({ command: null, tail: "", ...listed(failing(name)) }));
  const before = await masked("login with DB_PASSWORD=hunter2");
  const now = await masked("login with DB_PASSWORD=hunter3");

  expect(failuresOf(now, before)).toHaveLength(1);
});
