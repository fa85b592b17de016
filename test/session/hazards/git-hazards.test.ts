import { chmodSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { verifyCommit } from "../../../scripts/src/session/close/verify-commit.ts";
import { gitIn, makeRepo } from "../../support/repo.ts";
import { type Files, scratchDir, writeFiles } from "../../support/scratch.ts";
import { committedFiles, drive, sampleRepo, task } from "../../support/session.ts";
import { numbered, running } from "../close/rig.ts";

// Partial staging is in close/user-files.test.ts, and a rejecting hook in close/git-hooks.test.ts.

const anywhere = task("a", { paths: ["src/**"] });

test("on a detached HEAD the commit is made, not pushed, and the user is told how to keep it", async () => {
  const repo = sampleRepo();
  repo.addRemote();
  repo.git("switch", "--quiet", "--detach");
  const session = await running(repo, [task("a")]);
  await session.finish("a");
  expect((await session.close()).say).toContain("git switch -c");
  expect([committedFiles(repo), repo.git("rev-list", "--count", "main")]).toEqual([["src/a.txt"], "1"]);
});

test("a branch switched midway is asked about, and a commit that the user made midway stays underneath", async () => {
  const repo = sampleRepo();
  const session = await running(repo, [task("a")]);
  repo.git("switch", "--quiet", "--create", "other");
  repo.write({ "mine.txt": "mine\n" });
  const mine = repo.commit("Mine");
  repo.git("gc", "--quiet", "--prune=now");
  await session.finish("a");
  const asked = await session.close();
  expect(asked.say).toBe("The session began on main, but the repository is now on other.");
  await session.answer(asked, "here");
  expect([committedFiles(repo), repo.git("rev-parse", "other^"), repo.git("show", "other:mine.txt")]).toEqual([
    ["src/a.txt"],
    mine,
    "mine",
  ]);
  expect(repo.git("rev-list", "--count", "main")).toBe("1");
});

test("in a linked worktree the session commits on that worktree's branch and leaves the main one alone", async () => {
  const repo = sampleRepo();
  const root = scratchDir();
  repo.git("worktree", "add", "--quiet", "-b", "side", root);
  const session = await running({ root, write: (files: Files) => writeFiles(root, files) }, [task("a")]);
  await session.finish("a");
  await session.close();
  expect([committedFiles(repo, "side"), gitIn(root, "status", "--porcelain")]).toEqual([["src/a.txt"], ""]);
  expect([repo.git("status", "--porcelain"), repo.has(".orchestrator")]).toEqual(["", false]);
});

test("a submodule's new commit is committed, and work left inside it is listed as uncommitted", async () => {
  const repo = sampleRepo();
  repo.git("-c", "protocol.file.allow=always", "submodule", "--quiet", "add", makeRepo().root, "lib");
  repo.commit();
  const session = await running(repo, [task("a", { paths: ["src/a.txt", "lib"] })]);
  const inner = join(repo.root, "lib");
  gitIn(inner, "-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "--allow-empty", "-qm", "Next");
  await session.finish("a", { "src/a.txt": "a\n", "lib/README.md": "edited\n" });
  const { summary } = await session.close();
  expect(repo.git("rev-parse", "HEAD:lib")).toBe(gitIn(inner, "rev-parse", "HEAD"));
  expect([summary.uncommitted, repo.read("lib/README.md")]).toEqual([["lib"], "edited\n"]);
});

test("renames, mode changes, links, and non-ASCII and spaced names are committed as they are", async () => {
  const repo = sampleRepo({}, { "src/run.sh": "true\n", "src/turns": "a file\n", "src/Case.txt": "case\n" });
  const at = (path: string) => join(repo.root, "src", path);
  const session = await running(repo, [anywhere]);
  repo.git("mv", "src/base.txt", "src/moved.txt");
  renameSync(at("Case.txt"), at("case.txt"));
  chmodSync(at("run.sh"), 0o755);
  symlinkSync("moved.txt", at("link"));
  rmSync(at("turns"));
  const odd = ["src/-a [b]*.txt", "src/größe 日本.txt", "src/turns/folder.txt"];
  await session.finish("a", Object.fromEntries(["src/a.txt", ...odd].map((path) => [path, path])));
  await session.close();
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(committedFiles(repo)).toEqual(expect.arrayContaining(odd));
  const summary = repo.git("show", "--summary", "--format=");
  for (const line of [
    "{base.txt => moved.txt}",
    "{Case.txt => case.txt}",
    "100644 => 100755 src/run.sh",
    "120000 src/link",
  ])
    expect(summary).toContain(line);
});

test("with autocrlf the commit holds LF, the files keep CRLF, and the user's lines stay out", async () => {
  const crlf = (text: string) => text.replaceAll("\n", "\r\n");
  const repo = sampleRepo({}, { "src/a.txt": numbered() });
  repo.git("config", "core.autocrlf", "true");
  repo.git("config", "core.safecrlf", "true");
  repo.write({ "src/a.txt": crlf(numbered({ 1: "mine" })) });
  const session = await running(repo, [anywhere]);
  const both = crlf(numbered({ 1: "mine", 20: "session" }));
  await session.finish("a", { "src/a.txt": both });
  await session.close();
  expect([`${repo.git("show", "HEAD:src/a.txt")}\n`, repo.read("src/a.txt")]).toEqual([
    numbered({ 20: "session" }),
    both,
  ]);
  expect((await verifyCommit(repo.root, "HEAD")).verified).toBe(true);
});

test("where the remote has moved ahead nothing is forced or lost, and the advice gets the commit pushed", async () => {
  const repo = sampleRepo();
  const remote = repo.addRemote();
  repo.write({ "theirs.txt": "theirs\n" });
  const theirs = repo.commit("Theirs");
  repo.git("push", "--quiet");
  repo.git("reset", "--quiet", "--hard", "HEAD^");
  const session = await running(repo, [task("a")]);
  await session.finish("a");
  const { summary } = await session.close();
  expect([summary.push.status, gitIn(remote, "rev-parse", "main"), committedFiles(repo)]).toEqual([
    "failed",
    theirs,
    ["src/a.txt"],
  ]);
  for (const [, command] of summary.push.hint.matchAll(/git ([^,]+)/g)) repo.git(...command.split(" "));
  expect(gitIn(remote, "log", "--format=%s")).toBe("Sample goal\nTheirs\nFirst commit");
});

test("a session that is started and closed from a subfolder works from the repository's root", async () => {
  const repo = sampleRepo();
  const session = drive(repo, {}, join(repo.root, "src"));
  await session.begin([task("a")]);
  await session.finish("a");
  await session.close();
  expect([committedFiles(repo), repo.has("src/.orchestrator")]).toEqual([["src/a.txt"], false]);
});
