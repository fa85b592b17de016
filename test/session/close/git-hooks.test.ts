import { expect, test } from "vitest";
import { verifyCommit } from "../../../scripts/src/session/close/verify-commit.ts";
import { longTest } from "../../support/long.ts";
import { gitIn } from "../../support/repo.ts";
import { committedFiles, localIssues, sampleRepo, task } from "../../support/session.ts";
import { commitCount, historyOf, running, setHook } from "./rig.ts";

test("a rejecting pre-commit hook leaves no commit and no record, and the next close goes through", async () => {
  const repo = sampleRepo();
  setHook(repo, "pre-commit", "echo Not today; exit 1");
  const session = await running(repo, [task("a"), task("left")]);
  await session.finish("a");
  await expect(session.close()).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringContaining("Not today"),
  });
  expect([commitCount(repo), repo.git("status", "--porcelain")]).toEqual([1, "?? src/a.txt"]);

  setHook(repo, "pre-commit", "exit 0");
  await session.close();
  expect([commitCount(repo), historyOf(repo).length, localIssues(repo).length]).toEqual([2, 1, 1]);
});

longTest(
  "what hooks change is gated before the push, and a hook that stages everything adds nobody else's files",
  async () => {
    const repo = sampleRepo({ "test-command": "`cat src/* >> .git/gated`" });
    const remote = repo.addRemote();
    repo.write({ "mine.txt": "mine\n" });
    setHook(repo, "pre-commit", "echo formatted > src/a.txt; echo made > made.txt; git add --all");
    setHook(repo, "commit-msg", 'echo "Rewritten by a hook" > "$1"');
    setHook(repo, "pre-push", "grep -q formatted .git/gated");

    const session = await running(repo, [task("a")], "one");
    const other = await running(repo, [task("b")], "two");
    await other.finish("b");
    await session.finish("a");

    const { summary } = await session.close();
    expect(gitIn(remote, "rev-parse", "main")).toBe(summary.commit);
    expect([commitCount(repo), committedFiles(repo)]).toEqual([2, ["made.txt", "src/a.txt"]]);
    expect(repo.git("status", "--porcelain")).toBe("?? mine.txt\n?? src/b.txt");
    expect(await verifyCommit(repo.root, "HEAD")).toMatchObject({
      status: "match",
      session: session.id,
    });
  },
);

test.each([
  ["the gate", "right BROKEN"],
  ["an acceptance", "wrong"],
])(
  "a commit whose hook breaks %s is taken back with its records, and is not pushed",
  async (_, content) => {
    const repo = sampleRepo();
    const remote = repo.addRemote();
    setHook(repo, "pre-commit", `echo ${content} > src/a.txt; git add src/a.txt`);

    const session = await running(repo, [
      task("a", { accept: [{ run: "grep -q right src/a.txt" }] }),
    ]);
    await session.finish("a", { "src/a.txt": "right\n" });
    expect((await session.close()).refused).toBe(true);
    expect([commitCount(repo), gitIn(remote, "rev-list", "--count", "main")]).toEqual([1, "1"]);
    expect(repo.git("status", "--porcelain")).toBe("?? src/a.txt");
  },
);
