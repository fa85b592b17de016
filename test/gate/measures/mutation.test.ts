import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { mutantsOf } from "../../../scripts/src/gate/measures/mutants.ts";
import { loadGrammars } from "../../../scripts/src/source/syntax-tree.ts";
import { byName, gateRepo } from "../gate-rig.ts";

const CODE = "exports.fee = (total) => {\n  if (total > 50) return 0;\n  return 4;\n};\n";
const WEAK = `const { fee } = require("./fee.js"); require("assert").equal(fee(1), 4);`;

function project(mutation: unknown, test = "node check.test.js") {
  const repo = gateRepo({ commands: { test }, mutation }, { "check.test.js": WEAK });
  repo.write({ "fee.js": CODE });
  return repo;
}

describe("mutation", () => {
  test("reports what the tests miss without blocking, and leaves the files alone", async () => {
    const repo = project(true);
    repo.write({
      "a.config.js": "exports.a = 1;\n",
      "lone.js": "exports.a = 1;\nexports.b = 2;\n",
    });
    const run = await repo.gate();
    expect(run.passed).toBe(true);
    expect(byName(run).mutation).toMatchObject({
      status: "fail",
      measure: "the tests noticed 2 of 4 changes",
      diagnostics: [
        { file: "lone.js", message: "No test loads this file: they pass whatever it holds." },
        { line: 2, message: "The tests still pass when `>` becomes `>=` in `total > 50`." },
      ],
    });
    expect(readFileSync(join(repo.root, "fee.js"), "utf8")).toBe(CODE);
  });

  test("blocks if it is required, until the tests notice", async () => {
    const repo = project({ required: true });
    expect((await repo.gate()).passed).toBe(false);
    const edge = `require("assert").deepEqual([fee(50), fee(51)], [4, 0]);`;
    repo.write({ "check.test.js": WEAK + edge });
    expect(byName(await repo.gate()).mutation).toMatchObject({ status: "pass" });
  });

  test.each([
    [{ seconds: 0.001 }, "true", /s were up after 0 of/],
    [true, 'test -z "$WAVEGATE_COPY"', /do not pass on a scratch copy/],
    [true, "false", /needs test/],
  ])("is no pass with %j and `%s`", async (options, command, note) => {
    expect(byName(await project(options, command).gate()).mutation).toMatchObject({
      status: "skip",
      note: expect.stringMatching(note),
    });
  });

  test.each([
    ["a.ts", "function f(a: 1) { if (a == b) g(); console.log(2); }", ["(!((a == b)))", ";"]],
    [
      "a.py",
      "def f():\n  'doc'\n  if a and b: g(True)\n",
      ["(not (a and b))", "pass", "or", "False"],
    ],
    ["types.py", "TYPE_CHECKING = False\ndef f(): a: int\nif t.TYPE_CHECKING: T = g(1)\n", []],
    ["a.go", "package a\nfunc F() { if a < b { c = d } }", ["(!(a < b))", "", "<="]],
    ["a.rs", "fn f() { if let A = a { g(1); } }\nmod tests { fn t() { g(); } }", [";", "2"]],
    ["A.java", "class A { int f() { return a ? 0 : b; } }", ["(!(a))", "1"]],
    ["a.rb", "def f\n  g unless a\nend", ["(!(a))"]],
    ["A.cs", "class A { void F() { if (a) G(false); } }", ["(!(a))", ";", "true"]],
  ])("alters %s", async (file, text, expected) => {
    await loadGrammars([file]);
    const mutants = mutantsOf(file, text, new Set([1, 2, 3]));
    expect(mutants.map(({ replacement }) => replacement)).toEqual(expected);
  });
});
