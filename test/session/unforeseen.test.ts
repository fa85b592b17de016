// What happens when the plan did not foresee a file, a task or a broken command.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { withCompanions } from "../../scripts/src/scope/companions.ts";
import { compileScope } from "../../scripts/src/scope/compile-scope.ts";
import { scopeMatcher } from "../../scripts/src/scope/in-scope.ts";
import { decisions, hooksIn } from "../hooks/support.ts";
import { IN_CONVERSATION } from "../support/hook.ts";
import { longTest } from "../support/long.ts";
import {
  committedFiles,
  drive,
  idsOf,
  sampleRepo,
  sessionConfig,
  task,
} from "../support/session.ts";

async function twoAgents(settings = {}, files = {}) {
  const repo = sampleRepo(settings, { "mine.txt": "", "later.txt": "committed\n", ...files });
  repo.write({ "mine.txt": "uncommitted\n" });
  const cli = drive(repo, IN_CONVERSATION);
  const { tasks } = await cli.begin([task("a"), task("b"), task("c", { role: "quality" })]);
  const main = hooksIn(repo.root);
  return {
    repo,
    cli,
    a: await main.launch(tasks[0].prompt),
    b: await main.launch(tasks[1].prompt),
  };
}

test.each([
  ["test/cart.test.ts", "test/__snapshots__/cart.test.ts.snap"],
  ["test/*.test.js", "test/cart.test.js.snapshot"],
  ["e2e/home.spec.ts", "e2e/home.spec.ts-snapshots/home-linux.png"],
  ["test/cli.js", "test/snapshots/cli.js.md"],
  ["tests/test_cart.py", "tests/__snapshots__/test_cart.ambr"],
  ["tests/cli.rs", "tests/snapshots/cli__help.snap"],
])("%s takes %s along, and no other test's", (path, snapshot) => {
  const inScope = scopeMatcher(compileScope(withCompanions([path])));
  expect(inScope(snapshot)).toBe(true);
  expect(inScope("test/__snapshots__/other.spec.ts.snap")).toBe(false);
});

longTest("an agent gets a free path, which is then reviewed, shown and committed", async () => {
  const { repo, cli, a, b } = await twoAgents({ review: "wave" }, { ".gitignore": "local.json\n" });
  repo.write({ "later.txt": "changed by the user meanwhile\n", "local.json": "{}" });
  const cases = {
    "src/base.txt": "none",
    "lib/new.txt": "none",
    "src/b.txt": "deny",
    "src/c.txt": "deny",
    "mine.txt": "deny",
    "later.txt": "deny",
    "local.json": "deny",
    "CLAUDE.md": "deny",
    ".github/workflows/ci.yml": "deny",
    "deploy/prod.pem": "deny",
  };
  expect(await decisions(cases, a.write)).toEqual(cases);
  expect((await a.write("src/base.txt")).decision).toBe("none");
  expect((await b.write("src/base.txt")).decision).toBe("deny");

  repo.write({ "later.txt": "committed\n" });
  await cli.finish("a", { "src/a.txt": "a\n", "src/base.txt": "needed\n" });
  await cli.finish("b");
  const review = await cli.next();
  expect(cli.brief(review, "review.1")).toMatch(/did not foresee[\s\S]*src\/base.txt \(a\)/);

  const { summary } = await cli.close();
  expect(summary.notes).toContain("Beyond its planned paths, a changed src/base.txt.");
  expect(committedFiles(repo)).toContain("src/base.txt");
});

longTest("a lesser finding is cleared once a reviewer has seen its repair", async () => {
  const repo = sampleRepo({ review: "wave" });
  const cli = drive(repo);
  const lines = (word: string) => ({ "src/a.txt": `${word}\n`.repeat(30) });
  const review = async (id: string, findings: object[]) => {
    repo.write({ ".git/review": JSON.stringify({ findings }) });
    await cli.report(id, "done", "--findings", ".git/review");
    return cli.next();
  };
  await cli.begin([task("a")]);
  await cli.finish("a", lines("teh"));
  await cli.next();

  const typo = { severity: "medium", confidence: 90, file: "src/a.txt", line: 1, message: "Typo" };
  const offer = await review("review.1", [typo]);
  expect(offer.summary.findings).toEqual([expect.stringContaining("Typo")]);
  await cli.answer(offer, "repair");
  await cli.finish("fix.1", lines("the"));

  const asked = /What was asked: (.+)/.exec(cli.brief(await cli.next(), "review.2"))?.[1] ?? "";
  expect(readFileSync(asked, "utf8")).toMatch(/to be repaired[\s\S]*Typo/);
  expect((await review("review.2", [])).summary.findings).toEqual([]);
});

test("a brief's commands find the tools of a virtual environment that is not active", async () => {
  const repo = sampleRepo({}, { ".gitignore": ".venv\n" });
  repo.write({ ".venv/pyvenv.cfg": "" });
  const cli = drive(repo);
  expect(cli.brief(await cli.begin([task("a")]), "a")).toContain(
    ". .venv/bin/activate && test -f src/a.txt",
  );
});

test("a blocked task starts again with a free path, and under `strict` the user is asked", async () => {
  const free = await twoAgents();
  await free.cli.report("a", "blocked", "--path", "src/base.txt");
  expect(idsOf(await free.cli.next())).toEqual(["a"]);
  await free.cli.report("a", "blocked", "--path", "mine.txt");
  expect((await free.cli.next()).action).toBe("ask");

  const strict = await twoAgents({ enforcement: "strict" });
  expect((await strict.a.write("src/base.txt")).decision).toBe("deny");
  await strict.cli.report("a", "blocked", "--path", "src/base.txt");
  expect((await strict.cli.next()).action).toBe("ask");
});

test("an agent runs its own acceptance with no prompt, and nothing else", async () => {
  const { repo, a } = await twoAgents();
  const cases = {
    "test -f src/a.txt": "allow",
    [`cd ${repo.root} && test -f src/a.txt 2>&1 | tail -20`]: "allow",
    ". .venv/bin/activate && test -f src/a.txt": "allow",
    ". .venv/bin/activate && ls": "none",
    "test -f src/b.txt": "none",
    "test -f src/a.txt; make deploy": "none",
    "cd src && test -f src/a.txt": "none",
  };
  expect(await decisions(cases, a.bash)).toEqual(cases);
});

test("a fixer may write the test that fails", async () => {
  const repo = sampleRepo(
    { "test-command": "node --test" },
    {
      "test/base.test.mjs": `import assert from "node:assert";\nimport fs from "node:fs";\nimport test from "node:test";\ntest("one file", () => assert.equal(fs.readdirSync("src").length, 1));\n`,
    },
  );
  const cli = drive(repo);
  await cli.begin([task("a")]);
  await cli.finish("a");
  expect(cli.brief(await cli.next(), "fix.1")).toMatch(/may change[^#]*- test\/base.test.mjs/);
});

test("while a revision waits, approved tasks go on and only the difference is shown", async () => {
  const cli = drive(sampleRepo());
  const approved = [task("a"), task("b", { role: "impl-polish" })];
  await cli.begin(approved);

  const revised = await cli.submit([...approved, task("c", { role: "impl-polish" })]);
  expect(revised.action).toBe("await-approval");
  expect(revised.waves.flatMap(idsOf)).toEqual(["c"]);

  await cli.finish("a");
  expect(idsOf(await cli.next())).toEqual(["b"]);
  await cli.finish("b");
  expect((await cli.next()).action).toBe("await-approval");
  expect(idsOf(await cli.ok(["go"]))).toEqual(["c"]);
});

longTest("a red baseline can be answered by changing the command", async () => {
  const repo = sampleRepo({ "test-command": "exit 3" });
  const cli = drive(repo);
  await cli.begin([task("a")]);
  await cli.finish("a", { "src/a.txt": "BROKEN\n" });
  const asked = await cli.next();
  expect((await cli.run(["answer", "baseline", "change"])).json.error.code).toBe("same-commands");

  // The new baseline is that of the tree before the session, so the task's failure is new.
  repo.write({ "CLAUDE.md": sessionConfig() });
  const step = await cli.answer(asked, "change");
  expect(idsOf(step)).toEqual(["fix.1"]);
});

test.each([
  ["a tiny diff", { "src/a.txt": "a\n" }, {}, "its diff is tiny (1 line)"],
  ["a lockfile", { "src/a.txt": "", "src/yarn.lock": "x\n".repeat(99) }, {}, "its diff is tiny"],
  ["generated code", { "src/a.txt": "", "src/api.txt": "x\n".repeat(99) }, {}, "its diff is tiny"],
  ["a large diff", { "src/a.txt": "a\n".repeat(21) }, {}, null],
  ["a changed test", { "src/a.txt": "a\n", "src/a.test.txt.js": "1;\n" }, {}, null],
  ["a criterion in words", { "src/a.txt": "a\n" }, { accept: [{ says: "Nice" }] }, null],
])("review goes by the diff: %s", async (_, files, more, reason) => {
  const header = "// Code generated by protoc. DO NOT EDIT.\n";
  const cli = drive(sampleRepo({ review: "wave" }, { "src/api.txt": header }));
  await cli.begin([task("a", { paths: ["src/**"], ...more })]);
  await cli.finish("a", files);

  const step = await cli.next();
  if (reason) expect(step.summary.notes.join()).toContain(`was not reviewed: ${reason}`);
  else expect(idsOf(step)).toEqual(["review.1"]);
});
