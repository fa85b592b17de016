import { describe, expect, test } from "vitest";
import { loadConfig } from "../../../scripts/src/config/load-config.ts";
import { explainGate } from "../../../scripts/src/gate/explain-gate.ts";
import { functionsIn } from "../../../scripts/src/gate/measures/functions.ts";
import { toJunit } from "../../../scripts/src/gate/reports/junit.ts";
import { resolveGate } from "../../../scripts/src/gate/resolve-gate.ts";
import { loadGrammars } from "../../../scripts/src/source/syntax-tree.ts";
import { byName, detectedRepo, POLICY, setEnv } from "../gate-rig.ts";

/** A function of this complexity. */
const fn = (name: string, complexity: number) =>
  `function ${name}(x) {\n${Array.from({ length: complexity - 1 }, (_, at) => `  if (x === ${at}) return ${at};\n`).join("")}}\n`;

function project(files = {}, complexity: unknown = { max: 5 }) {
  const repo = detectedRepo({ [POLICY]: JSON.stringify({ complexity }), ...files });
  return { ...repo, check: async (options = {}) => byName(await repo.gate(options)).complexity };
}

describe("a computed check", () => {
  test("works with a policy of nothing else, and has diagnostics, reports and a receipt", async () => {
    const repo = project();
    repo.write({ "a.js": `\n${fn("tangled", 6)}` });
    const run = await repo.gate();
    expect(run.passed).toBe(false);
    expect(byName(run).complexity.diagnostics).toMatchObject([{ file: "a.js", line: 2 }]);
    expect(toJunit(run)).toContain("tangled is new and has a complexity of 6");

    repo.write({ "a.js": fn("tangled", 5) });
    expect(await repo.gate()).toMatchObject({ passed: true });
    expect(await repo.check()).toMatchObject({
      cached: true,
      measure: "at most 5 in 1 changed function",
    });
  });

  test("measures from the base that is given, which a receipt does not outlast", async () => {
    const repo = project();
    repo.write({ "a.js": fn("tangled", 6) });
    repo.git("add", "-A");
    repo.git("commit", "-m", "Tangle");
    expect(await repo.check()).toMatchObject({ status: "pass" });
    expect(await repo.check({ since: "HEAD~" })).toMatchObject({ status: "fail" });
    expect(await repo.check({ since: "HEAD~", scanFiles: ["b.js"] })).toMatchObject({
      status: "pass",
    });
  });

  test("takes CI's base, and is no pass without one", async () => {
    const repo = project();
    setEnv("CI", "true");
    expect(await repo.check({ only: ["complexity"] })).toMatchObject({ status: "skip" });

    setEnv("CI_MERGE_REQUEST_DIFF_BASE_SHA", repo.git("rev-parse", "HEAD"));
    repo.write({ "a.js": fn("tangled", 6) });
    repo.git("add", "-A");
    repo.git("commit", "-m", "Tangle");
    expect(await repo.check({ only: ["complexity"] })).toMatchObject({ status: "fail" });
  });

  test("waits for the checks that it needs, and is explained", async () => {
    const policy = { checks: { build: "exit 1" }, complexity: { needs: "build" } };
    const { root, check } = project({ [POLICY]: JSON.stringify(policy) });
    expect((await check({ only: ["complexity"] })).note).toBe(
      "It needs build, which did not pass.",
    );

    const plan = resolveGate(root, loadConfig(root));
    const { checks } = await explainGate(root, plan, { variant: "full-gate" });
    expect(checks.at(-1)).toMatchObject({ name: "complexity", runs: true, needs: ["build"] });
  });

  test("is left out of a baseline, and when it is false", async () => {
    expect(await project().check({ variant: "baseline", everyCheck: true })).toBeUndefined();
    const { root } = project({}, false);
    expect(resolveGate(root, loadConfig(root)).checks.some(({ computed }) => computed)).toBe(false);
  });
});

describe("complexity", () => {
  const old = { "a.js": fn("legacy", 9) + fn("small", 2) };

  test.each([
    ["stays", { "a.js": fn("legacy", 9) + fn("small", 3) }, []],
    ["shrinks", { "a.js": fn("legacy", 8) }, []],
    ["is renamed and moved", { "a.js": fn("small", 2), "b.js": fn("renamed", 9) }, []],
    ["is in a test", { "a.test.js": fn("cases", 9) }, []],
    ["grows", { "a.js": fn("legacy", 10) }, ["legacy grew from 9 to 10"]],
    ["was below", { "a.js": fn("legacy", 9) + fn("small", 6) }, ["small grew from 2 to 6"]],
    ["is copied", { "b.js": fn("twin", 9) }, ["twin is new and has a complexity of 9"]],
  ])("of a function above the limit that %s", async (_, change, expected) => {
    const repo = project(old);
    repo.write(change);
    const { diagnostics } = await repo.check();
    expect(diagnostics.map(({ message }) => message.split(",")[0])).toEqual(expected);
  });

  test.each([
    [
      "a.ts",
      "class A { f(x) { switch (x) { case 1: case 2: default: } try {} catch {} return x && y ? [].map((z) => z ?? 1) : x + 1; } }",
      { "A.f": 6, "A.f.map(…)": 2 },
    ],
    [
      "a.py",
      "class A:\n  def f(x):\n    if x and y: pass\n    elif z: pass\n    else: pass\n    return [a for a in x if a]\n",
      { "A.f": 6 },
    ],
    [
      "a.go",
      "package a\nfunc (a *A) F() { if x || y {}\nfor {}\nswitch x { case 1:\ndefault: } }",
      { "A.F": 5 },
    ],
    [
      "a.rs",
      "impl A { fn f() { if x && y {} match x { 1 => {}, 2 => {}, _ => {} } } }",
      { "A.f": 5 },
    ],
    [
      "A.java",
      "class A { void f() { for (int i : x) {} switch (x) { case 1: default: } y = a ? b : c; } }",
      { "A.f": 4 },
    ],
    [
      "a.rb",
      "class A\n def f\n  return if x or y\n  case x\n  when 1 then 2\n  else 3\n  end\n end\nend",
      { "A.f": 4 },
    ],
    [
      "A.cs",
      "class A { void F() { foreach (var i in x) {} y = a ?? b; z = x switch { 1 => 2, _ => 3 }; } }",
      { "A.F": 4 },
    ],
  ])("is counted in %s", async (file, text, expected) => {
    await loadGrammars([file]);
    const found = functionsIn(file, text).map(({ name, complexity }) => [name, complexity]);
    expect(Object.fromEntries(found)).toEqual(expected);
  });
});
