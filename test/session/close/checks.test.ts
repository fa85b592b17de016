import { expect, test } from "vitest";
import { verifyCommit } from "../../../scripts/src/session/close/verify-commit.ts";
import { SECRETS } from "../../secrets/samples.ts";
import { longTest } from "../../support/long.ts";
import { gitIn } from "../../support/repo.ts";
import { committedFiles, drive, localIssues, sampleRepo, task } from "../../support/session.ts";
import { commitCount, historyOf, planned, running } from "./rig.ts";

test("a red gate is exit 2 and no commit, and its offer closes the rest and carries the offender at priority:high", async () => {
  const repo = sampleRepo();
  const remote = repo.addRemote();
  const session = await running(repo, [task("good"), task("bad")]);
  await session.finish("good");
  await session.finish("bad", { "src/bad.txt": "BROKEN\n" });

  const refusal = await drive(repo).run(["close", "--no-push", "-m", "Add good"]);
  expect(refusal.code).toBe(2);
  expect(refusal.json.question.choices[0]).toEqual({
    id: "carry",
    text: "Park bad, carry that over at priority:high, and close the rest",
  });
  expect([commitCount(repo), repo.git("status", "--porcelain")]).toEqual([
    1,
    "?? src/bad.txt\n?? src/good.txt",
  ]);

  const { summary } = await session.answer(refusal.json, "carry");
  expect([committedFiles(repo), repo.git("log", "-1", "--format=%s")]).toEqual([
    ["src/good.txt"],
    "Add good",
  ]);
  expect(localIssues(repo)).toEqual([
    expect.stringMatching(/\[Carryover\] Write bad.*priority:high/s),
  ]);
  expect(historyOf(repo)).toMatchObject([
    { outcome: "closed", carryover: [{ task: "bad", issue: 1 }] },
  ]);
  expect([summary.push.status, gitIn(remote, "rev-list", "--count", "main")]).toEqual([
    "skipped",
    "1",
  ]);
});

test("an acceptance that passed is run again at close, and refuses it once it no longer holds", async () => {
  const repo = sampleRepo();
  const session = await running(repo, [
    task("a", { accept: [{ run: "grep -q right src/a.txt" }] }),
  ]);
  await session.finish("a", { "src/a.txt": "right\n" });
  expect((await session.next()).action).toBe("close");

  repo.write({ "src/a.txt": "wrong\n" });
  const refusal = await session.close();
  expect(refusal).toMatchObject({
    refused: true,
    say: expect.stringContaining("acceptance of a no longer passes"),
  });
  expect(commitCount(repo)).toBe(1);
});

test.each([
  ["the gate", "BROKEN right", "The full gate is red"],
  ["an acceptance", "wrong", "acceptance of a no longer passes"],
])("a byte that changes after %s has passed voids that pass", async (check, content, cause) => {
  // Once armed, the check passes and then changes the file, as an editor that saves at that moment
  // would.
  const arm = ".git/armed";
  const spoil = `{ ! rm ${arm} || echo ${content} > src/a.txt; }`;
  const inGate = check === "the gate";
  const repo = sampleRepo(
    inGate ? { "test-command": `\`! grep -rn BROKEN src && ${spoil}\`` } : {},
  );
  const run = `grep -q right src/a.txt${inGate ? "" : " && { ! test -f .git/seen || sh .git/spoil; } && touch .git/seen"}`;
  const session = await running(repo, [task("a", { accept: [{ run }] })]);
  repo.write({ [arm]: "", ".git/spoil": spoil });
  await session.finish("a", { "src/a.txt": "right\n" });

  expect(await session.close()).toMatchObject({
    refused: true,
    say: expect.stringContaining(cause),
  });
  expect(commitCount(repo)).toBe(1);
});

longTest("a commit that the user makes while the gate runs is gated too", async () => {
  const repo = sampleRepo({
    "test-command": "`! grep -rn BROKEN src && { ! test -f .git/once || sh .git/once; }`",
  });
  const session = await running(repo, [task("a")]);
  repo.write({
    ".git/once": "rm .git/once; echo BROKEN > src/base.txt; git commit -qm Mine src/base.txt",
  });
  await session.finish("a");

  expect(await session.close()).toMatchObject({
    refused: true,
    say: expect.stringContaining("The full gate is red"),
  });
  expect(repo.git("log", "--format=%s")).toBe("Mine\nFirst commit");
});

test("failures from before the session block its close until the user accepts them, and then exactly those pass", async () => {
  const repo = sampleRepo(
    { "typecheck-command": "`! grep -rh 'error TS' src`" },
    { "src/old.txt": "src/old.ts(1,1): error TS2322: Old.\nBROKEN\n" },
  );
  const session = await planned(repo, [task("a")]);
  expect(session.plan.question).toMatchObject({ id: "baseline", recommended: "require" });

  await session.go();
  await session.finish("a");
  const unaccepted = await session.close();
  expect([unaccepted.refused, commitCount(repo)]).toEqual([true, 1]);

  repo.write({ "src/a.txt": "src/a.ts(1,1): error TS2304: New.\n" });
  const refusal = await session.answer(unaccepted, "accept");
  expect(refusal).toMatchObject({ refused: true, say: expect.stringContaining("New.") });
  expect(refusal.say).not.toContain("Old.");

  repo.write({ "src/a.txt": "fixed\n" });
  const { summary } = await session.answer(refusal, "recheck");
  expect(summary.gate).toMatch(
    /test fail.*failures from before the session accepted in typecheck, test/,
  );

  const { checks } = await verifyCommit(repo.root, "HEAD");
  expect(checks).toContainEqual({ name: "test", status: "fail", accepted: true });
});

longTest(
  "a check that replaces its output under a new name on every run does not keep the session from closing",
  async () => {
    const repo = sampleRepo({ "test-command": "`rm -f run-*.out; touch run-$$.out`" });
    const session = await running(repo, [task("a")]);
    await session.finish("a");
    expect((await session.close()).action).toBe("done");
    expect(committedFiles(repo)).toEqual(["src/a.txt"]);
  },
);

longTest("a secret in an agent's note reaches neither the issue nor the history", async () => {
  const repo = sampleRepo();
  const session = await running(repo, [task("a")]);
  await drive(repo).report(
    "a",
    "blocked",
    "--note",
    `The service refuses ${SECRETS.github} as expired`,
  );

  await session.close();
  const committed = repo.git("show");
  expect([committed.includes("as expired"), committed.includes(SECRETS.github)]).toEqual([
    true,
    false,
  ]);
});
