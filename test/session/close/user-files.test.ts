import { execSync } from "node:child_process";
import { expect, test } from "vitest";
import { saveWork } from "../../../scripts/src/session/chores/park.ts";
import { recordEvents } from "../../../scripts/src/session/journal/journal.ts";
import { listSnapshots } from "../../../scripts/src/session/snapshots/snapshots.ts";
import { runWorker } from "../../../scripts/src/session/worker/worker.ts";
import { longTest } from "../../support/long.ts";
import { committedFiles, localIssues, sampleRepo, task } from "../../support/session.ts";
import { numbered, planned, running } from "./rig.ts";

test("partial staging, modified and untracked files stay exactly as they were, also in a file that the session changes", async () => {
  const repo = sampleRepo(
    {},
    { "src/both.txt": numbered(), "mine.txt": "old\n", "gone.txt": "old\n" },
  );
  repo.write({
    "src/both.txt": numbered({ 1: "staged" }),
    "mine.txt": "staged\n",
    "new.txt": "staged\n",
  });

  repo.git("add", "--all");
  repo.git("rm", "--quiet", "gone.txt");
  repo.write({
    "src/both.txt": numbered({ 1: "staged", 10: "unstaged" }),
    "mine.txt": "unstaged\n",
    "notes.txt": "n\n",
  });

  const status = repo.git("status", "--porcelain");

  const session = await planned(repo, [task("both")]);
  expect(session.plan.warnings).toEqual([
    expect.stringContaining("src/both.txt, where you have uncommitted changes"),
  ]);

  await session.go();
  const all = numbered({ 1: "staged", 10: "unstaged", 20: "session" });
  await session.finish("both", { "src/both.txt": all });

  const { summary } = await session.close();

  expect(committedFiles(repo)).toEqual(["src/both.txt"]);
  expect(`${repo.git("show", "HEAD:src/both.txt")}\n`).toBe(numbered({ 20: "session" }));
  expect(`${repo.git("show", ":src/both.txt")}\n`).toBe(numbered({ 1: "staged", 20: "session" }));
  expect([repo.read("src/both.txt"), repo.read("mine.txt"), repo.git("show", ":mine.txt")]).toEqual(
    [all, "unstaged\n", "staged"],
  );
  expect(repo.git("status", "--porcelain")).toBe(status);
  expect(summary.uncommitted).toEqual([
    "gone.txt",
    "mine.txt",
    "new.txt",
    "notes.txt",
    "src/both.txt",
  ]);
  expect([repo.git("stash", "list"), await listSnapshots(repo.root)]).toEqual(["", []]);
});

longTest(
  "lines that cannot be told apart are asked about, and the user's lines that an agent wrote over are kept",
  async () => {
    const repo = sampleRepo({}, { "src/near.txt": numbered(), "src/over.txt": numbered() });
    repo.write({
      "src/near.txt": numbered({ 5: "mine" }),
      "src/over.txt": numbered({ 5: "precious" }),
    });

    const session = await running(repo, [task("near"), task("over")]);
    await session.finish("near", { "src/near.txt": numbered({ 5: "mine", 6: "session" }) });
    await session.finish("over", { "src/over.txt": numbered({ 15: "session" }) });

    const asked = await session.close();
    expect(asked.say).toContain("In src/near.txt the session's changes cannot be separated");

    const { summary } = await session.answer(asked, "leave");
    expect(committedFiles(repo)).toEqual(["src/over.txt"]);
    expect(repo.read("src/near.txt")).toBe(numbered({ 5: "mine", 6: "session" }));

    const [kept, ...others] = await listSnapshots(repo.root);
    expect(summary.notes).toContainEqual(
      expect.stringContaining("had not committed, in src/over.txt. See"),
    );
    expect([repo.git("show", `${kept.ref}:src/over.txt`).includes("precious"), others]).toEqual([
      true,
      [],
    ]);
  },
);

test("unfinished work is parked before the gate, and the command in its issue brings exactly that work back", async () => {
  const repo = sampleRepo(
    {},
    { "src/shared.txt": numbered(), "lib/old.txt": "old\n", "lib/users.txt": "old\n" },
  );
  repo.write({ "src/shared.txt": numbered({ 1: "mine" }) });

  const session = await running(repo, [
    task("done"),
    task("half", { paths: ["lib/**", "src/half.txt"] }),
    task("shared"),
  ]);
  repo.write({ "lib/users.txt": "committed midway\n" });
  repo.git("commit", "--quiet", "--message", "Mine", "lib/users.txt");

  const binary = Buffer.from([0, 255, 1]);
  repo.write({
    "src/half.txt": "BROKEN\n",
    "lib/ü b.bin": binary,
    "src/shared.txt": numbered({ 1: "mine", 2: "half" }),
  });

  repo.git("rm", "--quiet", "lib/old.txt");
  await session.finish("done");
  const { summary } = await session.close();

  expect(committedFiles(repo)).toEqual(["src/done.txt"]);
  expect(repo.git("status", "--porcelain")).toBe(" M src/shared.txt");
  expect(repo.read("src/shared.txt")).toBe(numbered({ 1: "mine" }));

  repo.git("gc", "--quiet", "--prune=now");
  for (const [at, issue] of localIssues(repo).entries()) {
    expect(issue).toMatch(/## What was completed.*## What remains\s+- \[ \] `test -f/s);
    const command = /```sh\n(.*)\n```/.exec(issue)[1];
    expect(command).toBe(summary.carried[at].restore);
    execSync(command, { cwd: repo.root, stdio: "pipe" });
  }

  expect([repo.read("src/half.txt"), repo.read("lib/ü b.bin"), repo.has("lib/old.txt")]).toEqual([
    "BROKEN\n",
    binary.toString(),
    false,
  ]);
  expect([repo.read("src/shared.txt"), repo.read("lib/users.txt")]).toEqual([
    numbered({ 1: "mine", 2: "half" }),
    "committed midway\n",
  ]);
});

test("an edit made between saving a task's work and parking it is kept in a snapshot", async () => {
  const repo = sampleRepo();
  const session = await running(repo, [task("a"), task("b")]);
  repo.write({ "src/a.txt": "half\n" });
  await recordEvents(session, { type: "task-given-up", task: "a", reason: "It failed." });
  await recordEvents(session, ...(await saveWork(session, session.state())));
  repo.write({ "src/a.txt": "the user went on\n" });
  await runWorker(session);

  const kept = (await listSnapshots(repo.root)).find(({ name }) => name.endsWith("before-parking"));
  expect([repo.has("src/a.txt"), repo.git("show", `${kept.ref}:src/a.txt`)]).toEqual([
    false,
    "the user went on",
  ]);
});

test.each(["passes", "is parked"])(
  "a task that drops an ignore rule and %s does not take the files behind it",
  async (end) => {
    const repo = sampleRepo({}, { ".gitignore": "*.local\ncache/\n" });
    repo.write({ "src/own/my.local": "private\n", "src/cache/big": "cached\n" });
    const session = await running(repo, [task("a", { paths: [".gitignore", "src/**"] })]);
    repo.write({ ".gitignore": "dist\n", "src/a.txt": "a\n", "src/own/new.txt": "new\n" });
    if (end === "passes") await session.claim("a");

    const step = await session.close();
    if (end === "passes") {
      expect(step.say).toContain("src/cache/big, src/own/my.local");
      await session.answer(step, "leave");
    }

    expect(committedFiles(repo)).toEqual(
      end === "passes" ? [".gitignore", "src/a.txt", "src/own/new.txt"] : [],
    );
    expect([repo.read("src/own/my.local"), repo.read("src/cache/big")]).toEqual([
      "private\n",
      "cached\n",
    ]);
  },
);

test("parking keeps the lines that were pulled into a file that the user had changed", async () => {
  const repo = sampleRepo({}, { "src/a.txt": numbered() });
  repo.write({ "src/a.txt": numbered({ 10: "mine" }) });
  const session = await running(repo, [task("a")]);
  repo.write({ "src/a.txt": numbered({ 20: "pulled" }) });
  repo.git("commit", "--quiet", "--all", "--message", "Theirs");
  repo.write({ "src/a.txt": numbered({ 1: "half", 10: "mine", 20: "pulled" }) });
  await session.close();

  expect(repo.read("src/a.txt")).toBe(numbered({ 10: "mine", 20: "pulled" }));
});

test("what an unfinished task generated is parked with it, and comes back with it", async () => {
  const repo = sampleRepo({ "generated-paths": "[gen/**]" });
  const session = await running(repo, [task("a"), task("b", { role: "impl-polish" })]);
  await session.finish("a", { "src/a.txt": "a\n", "gen/all": "a\n" });
  await session.next();
  repo.write({ "src/b.txt": "half\n", "gen/all": "a and b\n" });
  await session.close();
  expect(repo.git("show", "HEAD:gen/all")).toBe("a");

  await running(repo, [task("b", { restore: `refs/wavegate/parked/${session.id}/b` })]);
  expect(repo.read("gen/all")).toBe("a and b\n");
});

test("what may have been generated for finished work is not parked", async () => {
  const repo = sampleRepo({ "generated-paths": "[gen/**]" });
  const session = await running(repo, [task("a"), task("b")]);
  await session.finish("a", { "src/a.txt": "a\n", "gen/all": "a\n" });
  await session.close();
  expect(committedFiles(repo)).toEqual(["gen/all", "src/a.txt"]);
});
