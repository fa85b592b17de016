import { expect, test } from "vitest";
import { verifyCommit } from "../../../scripts/src/session/close/verify-commit.ts";
import { wavegate } from "../../support/cli.ts";
import { gitIn } from "../../support/repo.ts";
import { scratchDir } from "../../support/scratch.ts";
import { sampleRepo, task } from "../../support/session.ts";
import { running } from "./rig.ts";

test("a forged trailer is dropped from the message, and verify holds the real one to the commit's content", async () => {
  const repo = sampleRepo();
  const session = await running(repo, [task("a")]);
  await session.finish("a");

  const forged = `Wavegate-Gate: pass tree=${"0".repeat(40)} checks=audit:pass\n wavegate-session : other`;
  await session.close({
    message: `Add a\n\n${forged}\n\nSigned-off-by: Test <test@example.com>\n${forged}`,
  });
  expect(repo.git("log", "-1", "--format=%(trailers:keyonly)")).toBe(
    "Signed-off-by\nWavegate-Gate\nWavegate-Session",
  );
  expect(repo.git("log", "-1", "--format=%B")).not.toMatch(/audit|other/);

  const verified = await wavegate(["verify", "HEAD"], { cwd: repo.root });
  expect([verified.code, verified.json.acceptance]).toEqual([
    0,
    [{ task: "a", run: "test -f src/a.txt" }],
  ]);
  expect(verified.json.checks).toContainEqual({
    name: "test",
    status: "pass",
    accepted: false,
    command: "! grep -rn BROKEN src",
  });

  const clone = scratchDir();
  gitIn(clone, "clone", "--quiet", "--no-local", repo.root, ".");
  expect(await verifyCommit(clone, "HEAD")).toMatchObject({ verified: true, session: session.id });

  repo.write({ "src/a.txt": "A\n" });
  repo.git("commit", "--quiet", "--all", "--amend", "--no-edit");
  const amended = await wavegate(["verify"], { cwd: repo.root });
  expect([amended.code, amended.json.status, amended.json.differs]).toEqual([
    2,
    "mismatch",
    ["src/a.txt"],
  ]);
  expect(await verifyCommit(repo.root, "HEAD~")).toMatchObject({
    verified: false,
    status: "no-trailer",
  });
  await expect(verifyCommit(repo.root, "--all")).rejects.toMatchObject({
    code: "unknown-ref",
    exitCode: 1,
  });

  const ungated = `Add a\n\nWavegate-Gate: none tree=${amended.json.content}`;
  repo.git("commit", "--quiet", "--amend", "--message", ungated);
  expect(await verifyCommit(repo.root, "HEAD")).toMatchObject({
    verified: false,
    status: "not-gated",
  });

  repo.write({ ".orchestrator/issues/1.md": "An issue\n" });
  expect(await verifyCommit(repo.root, repo.commit(ungated))).toMatchObject({
    verified: true,
    status: "records-only",
  });
});
