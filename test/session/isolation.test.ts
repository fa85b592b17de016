import { existsSync, readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { wavegate } from "../support/cli.ts";
import { hookClient, IN_CONVERSATION } from "../support/hook.ts";
import { longTest } from "../support/long.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { committedFiles, drive, idsOf, sampleRepo, task } from "../support/session.ts";

const ownHome = () => ({ XDG_STATE_HOME: scratchDir() });

longTest(
  "an isolated task starts from earlier waves' work, and only its in-scope changes come back",
  async () => {
    const repo = sampleRepo({}, { ".gitignore": "node_modules/\n.venv/\n" });
    repo.write({ "node_modules/dep/index.js": "dep", ".venv/bin/python": "" });
    const session = drive(repo, ownHome());
    const first = await session.begin([task("a"), task("b", { role: "quality", isolate: true })]);
    expect(first.tasks[0].cwd).toBeUndefined();

    await session.finish("a");
    const [{ cwd }] = (await session.next()).tasks;
    expect(cwd.startsWith(repo.root)).toBe(false);
    expect(
      ["src/a.txt", "node_modules/dep/index.js"].map((path) =>
        readFileSync(`${cwd}/${path}`, "utf8"),
      ),
    ).toEqual(["a\n", "dep"]);

    writeFiles(cwd, { "src/b.txt": "b\n", "src/base.txt": "not mine\n" });
    expect((await wavegate(["task", "report", "b", "--status", "done"], { cwd })).code).toBe(0);

    const { summary } = await session.close();
    expect(committedFiles(repo)).toEqual(["src/a.txt", "src/b.txt"]);
    expect(repo.read("src/base.txt")).toBe("base\n");
    expect(summary.notes).toEqual([
      `Changes of b to src/base.txt were not merged as they were. They are kept in ${cwd}.`,
    ]);
    expect(await session.ok(["gc"])).toMatchObject({ removed: [], kept: [{ path: cwd }] });

    writeFiles(cwd, { "src/base.txt": "base\n" });
    expect((await session.ok(["gc"])).removed).toEqual([cwd]);
    expect(repo.git("worktree", "list").split("\n")).toHaveLength(1);
    expect(repo.has("node_modules/dep/index.js") && repo.has(".venv/bin/python")).toBe(true);
  },
);

test("a conflict becomes a fix task, and the task is judged after it", async () => {
  const repo = sampleRepo({ isolation: "worktree" });
  const session = drive(repo, ownHome());
  const [{ cwd }] = (
    await session.begin([
      task("a", { paths: ["src/base.txt"], accept: [{ run: "grep agent src/base.txt" }] }),
    ])
  ).tasks;

  writeFiles(cwd, { "src/base.txt": "agent\n" });
  await session.finish("a", { "src/base.txt": "user\n" });
  const fix = await session.next();
  expect(fix.tasks).toEqual([expect.not.objectContaining({ cwd: expect.anything() })]);
  expect(session.brief(fix, "fix.1")).toContain(cwd);
  expect(repo.read("src/base.txt")).toBe("user\n");

  await session.finish("fix.1", { "src/base.txt": "user and agent\n" });
  expect((await session.next()).summary.passed).toMatchObject([{ id: "a" }]);
});

test("agents that the host puts into each other's worktrees are each held to, and merged from, the one they are in", async () => {
  const repo = sampleRepo({ isolation: "worktree", enforcement: "strict" });
  const session = drive(repo, { ...ownHome(), ...IN_CONVERSATION });
  const [a, b] = (await session.begin([task("a"), task("b")])).tasks;
  const agent = await hookClient(repo.root).launch(a.prompt);

  const write = async (file_path: string) => {
    const output = await agent.send("PreToolUse", {
      cwd: b.cwd,
      tool_name: "Write",
      tool_input: { file_path },
    });
    return output.hookSpecificOutput?.permissionDecision;
  };

  const targets = [
    `${b.cwd}/src/a.txt`,
    `${b.cwd}/src/b.txt`,
    `${a.cwd}/src/a.txt`,
    `${repo.root}/src/a.txt`,
  ];
  expect(await Promise.all(targets.map(write))).toEqual([undefined, "deny", "deny", "deny"]);

  writeFiles(b.cwd, { "src/a.txt": "a\n" });
  await session.report("a");
  expect((await session.next()).tasks).toMatchObject([{ id: "b", cwd: a.cwd }]);
  expect([repo.has("src/a.txt"), existsSync(b.cwd)]).toEqual([true, false]);
});

longTest("parked work is put back for the task that names it", async () => {
  const repo = sampleRepo();
  const session = drive(repo);
  await session.begin([task("a")]);
  repo.write({ "src/a.txt": "half\n" });

  const restore = (await session.close()).summary.carried[0].restore.split(" ").at(-1);
  expect(repo.has("src/a.txt")).toBe(false);

  await session.ok(["session", "start"]);
  const refused = await session.run(
    ["plan", "submit", "-"],
    JSON.stringify({ goal: "g", tasks: [task("b", { restore })] }),
  );
  expect(refused.json.error.message).toContain("The parked work changes src/a.txt");

  await session.submit([task("a", { restore })]);
  const step = await session.ok(["go"]);
  expect([idsOf(step), repo.read("src/a.txt")]).toEqual([["a"], "half\n"]);
  expect(session.brief(step, "a")).toContain("is back in src/a.txt");
});

test("a worktree that has been deleted is made again before its task is offered again", async () => {
  const session = drive(sampleRepo({ isolation: "worktree" }), ownHome());
  rmSync((await session.begin([task("a")])).tasks[0].cwd, { recursive: true });
  expect(existsSync(`${(await session.next()).tasks[0].cwd}/src/base.txt`)).toBe(true);
});
