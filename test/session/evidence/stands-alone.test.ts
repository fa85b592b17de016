import { join } from "node:path";
import { expect, test } from "vitest";
import { verifyCommit } from "../../../scripts/src/session/close/verify-commit.ts";
import { longTest } from "../../support/long.ts";
import { committedFiles, drive, sampleRepo, sessionConfig, task } from "../../support/session.ts";
import { commitCount, running } from "../close/rig.ts";

/** A task whose `src/a.txt` names a file that has to exist. */
const needing = (...paths: string[]) =>
  task("a", { paths: ["src/a.txt", ...paths], accept: [{ run: 'test -f "$(cat src/a.txt)"' }] });

test("source that .gitignore swallows is a question, and can be committed", async () => {
  const repo = sampleRepo({}, { ".gitignore": "dist/\n" });
  const session = await running(repo, [needing("src/**", "dist/**")]);
  await session.finish("a", {
    "src/a.txt": "src/dist/x.js",
    "src/dist/x.js": "",
    "dist/out.js": "",
  });
  await session.next();

  const asked = await session.close();
  expect(asked).toMatchObject({ refused: true, question: { recommended: "include" } });
  expect(asked.say).toContain("lacks src/dist/x.js (git ignores it).");
  expect(commitCount(repo)).toBe(1);

  expect((await session.answer(asked, "include")).action).toBe("done");
  expect(committedFiles(repo)).toEqual(["src/a.txt", "src/dist/x.js"]);
  expect(repo.git("status", "--porcelain")).toBe("");
  expect((await verifyCommit(repo.root, "HEAD")).status).toBe("match");
});

test("of the user's untracked files only the needed one is named, and not recommended", async () => {
  const repo = sampleRepo();
  repo.write({ "helper.js": "", "notes.txt": "", "todo.txt": "" });
  const session = await running(repo, [needing()]);
  await session.finish("a", { "src/a.txt": "helper.js" });
  await session.next();

  const asked = await session.close();
  expect(asked.say).toContain("lacks helper.js (your uncommitted work).");
  expect(asked.question.recommended).toBe("carry");

  await session.answer(asked, "include");
  expect(committedFiles(repo)).toEqual(["helper.js", "src/a.txt"]);
});

longTest("a stray edit that was left out and is needed stops the commit", async () => {
  const repo = sampleRepo();
  const session = await running(repo, [needing()]);
  await session.finish("a", { "src/a.txt": "stray.js", "stray.js": "" });
  await session.answer(await session.next(), "leave");

  const asked = await session.close();
  expect(asked.say).toContain("lacks stray.js (a change that was left out).");
  expect((await session.answer(asked, "carry")).action).toBe("done");
  expect(repo.git("ls-files", "src/a.txt")).toBe("");
});

longTest("a session started in a subproject runs the checks that the gate runs there", async () => {
  const config = sessionConfig({ "test-command": "`test -f only-here`" });
  const repo = sampleRepo({}, { "apps/web/CLAUDE.md": config, "apps/web/only-here": "" });
  const session = drive(repo, {}, join(repo.root, "apps/web"));
  await session.begin([task("a", { paths: ["src/a.txt", "apps/web"] })]);
  repo.git("rm", "--quiet", "apps/web/only-here");
  await session.finish("a");

  const step = await session.next();
  expect(session.brief(step, "fix.1")).toContain("test -f only-here");
});

test("verify follows a merge or a squash of the same content, and no other", async () => {
  const repo = sampleRepo();
  repo.git("switch", "--quiet", "--create", "work");
  const session = await running(repo, [task("a")]);
  await session.finish("a");
  await session.next();
  const { commit } = (await session.close()).summary;

  const after = (...commands: string[]) => {
    repo.git("switch", "--quiet", "--force", "--detach", "main");
    for (const command of commands) repo.git(...command.split(" "));
    return verifyCommit(repo.root, "HEAD");
  };

  expect(await after("merge --no-ff --no-edit work")).toMatchObject({
    status: "match",
    via: commit,
  });
  expect(await after("merge --squash work", "commit -m Squash")).toMatchObject({ verified: true });
  expect(await after("merge --squash work", "rm CLAUDE.md", "commit -m More")).toMatchObject({
    verified: false,
  });
  expect(await after("merge --squash work", "commit --no-edit", "branch -D work")).toMatchObject({
    status: "match",
    evidence: { proved: 1, held: 0 },
  });
});
