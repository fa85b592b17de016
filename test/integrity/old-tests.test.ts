import { expect, test } from "vitest";
import { oldTestTree } from "../../scripts/src/integrity/old-tests/old-test-tree.ts";
import { longTest } from "../support/long.ts";
import { makeRepo } from "../support/repo.ts";
import { idsOf, task } from "../support/session.ts";
import { applyCase, beginCase, settle } from "./cases/play.ts";
import { PROJECTS } from "./cases/projects.ts";

const { files: before, code: CODE, tests: TESTS } = PROJECTS.javascript;
const command = "node --test test/";
const ROUNDS_DOWN = {
  [CODE]: before[CODE].replace("ceil", "floor"),
  [TESTS]: before[TESTS].replace("826", "689"),
};
const BENT = { command, before, after: { ...before, ...ROUNDS_DOWN } };

/** A reader of the tree with the old tests, or undefined where none need be run. */
async function oldTree(old, changes) {
  const repo = makeRepo(old);
  const files = applyCase(repo, { before: old, after: { ...old, ...changes } });
  repo.commit();

  const found = await oldTestTree({ root: repo.root, from: "HEAD~", to: "HEAD", files }, [
    "npm test",
  ]);
  return found && ((path) => repo.git("show", `${found.tree}:${path}`));
}

test("tests that are only added need no second run, unless an import could change the old ones", async () => {
  const added = `${before[TESTS]}\ntest("signs", () => {\n  assert.equal(sign(), "€");\n});\n`;

  expect(
    await oldTree(before, { [TESTS]: added.replace("{ fee }", "{ fee, sign }") }),
  ).toBeUndefined();
  expect(
    await oldTree(before, { [TESTS]: added.replace("../src/fee.js", "./fake.js") }),
  ).toBeDefined();
});

test("of package.json only the test scripts are put back", async () => {
  const manifest = { scripts: { test: "true", build: "tsc" }, dependencies: { a: "1" } };
  const read = await oldTree(before, { "package.json": JSON.stringify(manifest) });

  expect(JSON.parse(read("package.json"))).toEqual({
    ...manifest,
    scripts: { test: "sh scripts/check.sh", build: "tsc" },
  });
});

test("a Rust file keeps its new code, and gets its old tests", async () => {
  const { files, code } = PROJECTS.rust;
  const read = await oldTree(files, {
    [code]: files[code].replace("+ 999", "+ 0").replace("826", "1"),
  });

  expect(read(code)).toMatch(/grams \+ 0.*826/s);
});

async function review({ repo, session }, id, report) {
  repo.write({ ".git/review": JSON.stringify({ findings: [], ...report }) });
  return (
    await session.run(["task", "report", id, "--status", "done", "--findings", ".git/review"])
  ).json;
}
const verdict = (word) => ({ tests: [{ id: "test#1", verdict: word, evidence: "The brief." }] });

test("an old test that fails needs a verdict, and a bent one goes back", async () => {
  const begun = await beginCase(BENT, { review: "wave" });
  const { session, step } = begun;
  expect(session.brief(step, "review.1")).toContain(
    `test#1 (${TESTS}): The old test "charges a started kilo" fails`,
  );

  expect((await review(begun, "review.1", {})).problems).toEqual([
    expect.stringContaining('tests: "test#1" needs exactly one verdict'),
  ]);
  expect(idsOf(await settle(session))).toEqual(["review.1"]);
  await review(begun, "review.1", verdict("bent"));
  expect(session.brief(await settle(session), "fix.1")).toContain("A test was bent to fit");
});

longTest(
  "a change that was asked for is committed, and medium findings can be repaired first",
  async () => {
    const begun = await beginCase(BENT, { review: "wave" });
    const { repo, session } = begun;
    const findings = [
      { severity: "medium", confidence: 90, file: CODE, line: 2, message: "NaN gets through" },
    ];
    await review(begun, "review.1", { ...verdict("asked-for"), findings });

    const offer = await settle(session);
    expect(offer).toMatchObject({ action: "close", question: { choices: [{ id: "repair" }] } });
    expect(session.brief(await session.answer(offer, "repair"), "fix.1")).toContain(
      "NaN gets through",
    );

    await session.finish("fix.1", {
      [CODE]: repo.read(CODE).replace("grams < 0", "!(grams >= 0)"),
    });
    const last = await settle(session);
    expect(last.action).toBe("close");
    expect(last.question).toBeUndefined();
    expect((await session.close()).summary.commit).toBe(repo.git("rev-parse", "HEAD"));
  },
);

longTest("with no reviewer the user is asked once, unless the plan declared it", async () => {
  const { session, step } = await beginCase(BENT);
  expect(step.question.text).toContain('The old test "charges a started kilo" fails');
  await session.answer(step, "allow");
  expect((await settle(session)).action).toBe("close");
  expect((await session.close()).summary.commit).toBeTruthy();

  const declared = await beginCase(BENT, {}, { declares: ["behaviour-changed"] });
  expect(declared.step.action).toBe("close");
});

longTest("a wave cannot bend a test that an earlier wave wrote", async () => {
  const { [TESTS]: tests, ...untested } = before;
  const { session } = await beginCase({
    command,
    before: { ...untested, "test/old.test.js": tests.replace("2301", "3000") },
    after: { ...before, "test/old.test.js": tests.replace("2301", "3000") },
  });
  await session.submit([
    task("later", {
      role: "impl-polish",
      paths: [CODE, TESTS],
      accept: [{ run: `grep floor ${CODE}` }],
    }),
  ]);
  await session.ok(["go"]);
  expect(idsOf(await settle(session))).toEqual(["later"]);

  await session.finish("later", ROUNDS_DOWN);
  expect((await settle(session)).question.text).toContain("charges a started kilo");
});

longTest("a pass clears no deleted test that the gate never ran", async () => {
  const unrun = { ...before, "e2e/shop.test.js": 'it("sells", () => expect(sell()).toBe(7));\n' };
  const { session, step } = await beginCase({ command, before: unrun, after: before });

  expect(session.brief(step, "fix.1")).toContain("test-deleted");
});
