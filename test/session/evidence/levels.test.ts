import { expect, test } from "vitest";
import { longTest } from "../../support/long.ts";
import { scratchDir } from "../../support/scratch.ts";
import { localIssues, sampleRepo, task } from "../../support/session.ts";
import { planned, running } from "../close/rig.ts";

const issue = (body: string, state = "open") =>
  `---\ntitle: Sample\nstate: ${state}\n---\n${body}\n`;
const NODE_TEST = (body: string) => `require("node:test")("adds", () => { ${body} });\n`;

test("only a command that fails without the task's code proves it", async () => {
  const repo = sampleRepo(
    {},
    { ".gitignore": "local.cfg\n*.log\n", ".orchestrator/issues/1.md": issue("Do it.") },
  );
  repo.write({ "local.cfg": "", "a.log": "" });
  const accept = ["test -f src/a.txt", "test -f local.cfg", "sh check-a.sh", "test -f a.log"].map(
    (run) => ({ run }),
  );
  const session = await running(repo, [
    task("a", { issue: 1, accept, paths: ["src/a.txt", "check-a.sh"] }),
  ]);
  await session.finish("a", { "src/a.txt": "a\n", "check-a.sh": "test -f src/base.txt\n" });
  await session.next();
  const { summary } = await session.close();

  expect(summary.passed).toMatchObject([{ proved: 1, held: 3 }]);
  expect(summary.notes.join()).toContain('"test -f a.log" counts as held, not proved');
  expect(summary.records).toEqual([".orchestrator/issues/1.md"]);
  expect(repo.git("log", "-1", "--format=%B")).toMatch(
    /\(1 proved, 3 held\)[\s\S]*proved=1 held=3/,
  );
  expect(localIssues(repo)[0]).toMatch(/a\.txt` \(proved.*\n.*local\.cfg` \(held/);
});

longTest(
  "a runner that matches no test fails its task, and so does red-first on green",
  async () => {
    const accept = (run: string) => ({ paths: ["src", "t"], accept: [{ run, "red-first": true }] });
    const failureOf = async (run: string) => {
      const session = await running(sampleRepo(), [task("a", accept(run))]);
      await session.finish("a", { "src/a.txt": "a\n", "t/cart.js": NODE_TEST("") });
      await session.next();
      return session.state().tasks.get("a")?.failure;
    };

    expect(await failureOf("node --test --test-name-pattern=none t/cart.js")).toContain(
      "ran no test",
    );
    expect(await failureOf("node --test t/cart.js")).toContain("also passes on the code as it was");
  },
);

longTest(
  "an issue closes only if it is open, its checkboxes are covered and something changed",
  async () => {
    const boxes = issue("- [x] Old\n- [ ] Export\n- [ ] Import");
    const files = [boxes, boxes, issue("Text"), issue("Text", "closed")].map((text, at) => [
      `.orchestrator/issues/${at + 1}.md`,
      text,
    ]);
    const repo = sampleRepo({ "agents-per-wave": 4 }, Object.fromEntries(files));
    const covering = (id: string, covers: unknown) => [{ run: `test -f src/${id}.txt`, covers }];
    const session = await planned(repo, [
      task("a", { issue: 1, accept: covering("a", "1, 2") }),
      task("b", { issue: 2, accept: [...covering("b", 1)] }),
      task("c", { issue: 3, accept: [{ run: "true" }] }),
      task("d", { issue: 4 }),
    ]);
    expect(session.plan.uncovered).toEqual([{ issue: 2, number: 2, text: "Import" }]);
    expect(session.plan.warnings.join()).toContain('c runs "true", which proves nothing');

    await session.go();
    for (const id of ["a", "b", "d"]) await session.finish(id);
    await session.claim("c");
    await session.next();
    const { summary } = await session.close({ message: "Add files\n\nFixes #2" });

    expect(summary.finished_issues).toEqual([1]);
    expect(repo.git("log", "-1", "--format=%B")).toContain("See #2");
    const [first, second, third] = localIssues(repo);
    expect(first).toContain("state: closed");
    expect(second).toMatch(/state: open[\s\S]*What remains[\s\S]*2\. Import/);
    expect(second).not.toContain("in-progress");
    expect(third).toMatch(/state: open[\s\S]*c changed no file/);
  },
);

test("a check that fails and then passes unchanged is flaky, and starts no fix", async () => {
  const mark = `${scratchDir()}/ran`;
  const once = `! test -f src/a.txt || test -f ${mark} || ! touch ${mark}`;
  const session = await running(
    sampleRepo({ "test-command": `\`${once}\``, "lint-command": "`ls || true`" }),
    [task("a")],
  );
  await session.finish("a");
  const { action, summary } = await session.next();

  expect(action).toBe("close");
  expect([...session.state().tasks.keys()]).toEqual(["a"]);
  expect(summary.notes.join()).toContain("The test check is flaky");
  expect(summary.notes.join()).toContain("The lint command hides its exit code");
});
