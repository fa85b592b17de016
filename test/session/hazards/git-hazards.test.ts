import { chmodSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { start } from "../../../scripts/src/session/actions/start.ts";
import { verifyCommit } from "../../../scripts/src/session/close/verify-commit.ts";
import { gitIn, makeRepo } from "../../support/repo.ts";
import { type Files, scratchDir, writeFiles } from "../../support/scratch.ts";
import { committedFiles, drive, sampleRepo, task } from "../../support/session.ts";
import { approved, numbered, running, useCleanEnv } from "../close/rig.ts";

// Partial staging is in close/user-files.test.ts, and a rejecting hook in close/git-hooks.test.ts.

/**
 * Hazards that do not get in each other's way share one session, which the first of their tests
 * runs.
 */
function once<T>(observe: () => Promise<T>) {
  let seen: Promise<T> | undefined;
  return () => (seen ??= observe());
}

const movingSession = once(async () => {
  const repo = sampleRepo();
  const root = scratchDir();
  const git = (...args: string[]) => gitIn(root, ...args);
  const write = (files: Files) => writeFiles(root, files);
  repo.git("worktree", "add", "--quiet", "-b", "side", root);
  useCleanEnv();

  const { session: id } = await start(join(root, "src"), { conversation: null });
  const session = await approved({ root, id }, write, [task("a")]);
  git("switch", "--quiet", "--create", "other");
  write({ "src/base.txt": "mine\n" });
  git("commit", "--quiet", "--all", "--message", "Mine");
  git("gc", "--quiet", "--prune=now");
  await session.finish("a");

  const asked = await drive(repo, {}, join(root, "src")).close();
  await session.answer(asked, "here");
  return {
    question: asked.say,
    subjects: Object.fromEntries(
      ["main", "side", "other"].map((name) => [name, git("log", "--format=%s", name)]),
    ),
    paths: git("show", "--name-only", "--format=").split("\n"),
    base: git("show", "HEAD:src/base.txt"),
    status: git("status", "--porcelain"),
    mainCheckout: [repo.git("status", "--porcelain"), repo.has(".orchestrator")],
  };
});

test("a branch switched midway is asked about, and the commit goes where the user says", async () => {
  const { question, subjects } = await movingSession();
  expect(question).toBe("The session began on side, but the repository is now on other.");
  expect([subjects.side, subjects.other.split("\n")[0]]).toEqual(["First commit", "Sample goal"]);
});

test("a commit that the user made midway stays underneath the session's", async () => {
  expect(await movingSession()).toMatchObject({
    subjects: { other: "Sample goal\nMine\nFirst commit" },
    base: "mine",
  });
});

test("a session in a linked worktree leaves the main checkout alone", async () => {
  expect(await movingSession()).toMatchObject({
    status: "",
    mainCheckout: ["", false],
    subjects: { main: "First commit" },
  });
});

test("a session that is started and closed from a subfolder works from the root", async () => {
  const { paths } = await movingSession();
  expect(paths).toContain("src/a.txt");
});

const ODD_NAMES = ["src/-a [b]*.txt", "src/größe 日本.txt", "src/turns/folder.txt"];
const crlf = (text: string) => text.replaceAll("\n", "\r\n");

const oddSession = once(async () => {
  const repo = sampleRepo(
    {},
    { "src/a.txt": numbered(), "src/run.sh": "true", "src/turns": "file", "src/Case.txt": "case" },
  );
  const at = (path: string) => join(repo.root, "src", path);
  const inner = (...args: string[]) => gitIn(join(repo.root, "lib"), ...args);
  repo.git(
    "-c",
    "protocol.file.allow=always",
    "submodule",
    "--quiet",
    "add",
    makeRepo().root,
    "lib",
  );

  repo.commit();
  repo.addRemote();
  repo.git("switch", "--quiet", "--detach");
  repo.git("config", "core.autocrlf", "true");
  repo.git("config", "core.safecrlf", "true");
  repo.write({ "src/a.txt": crlf(numbered({ 1: "mine" })) });

  const session = await running(repo, [task("a", { paths: ["src/**", "lib"] })]);
  repo.git("mv", "src/base.txt", "src/moved.txt");
  renameSync(at("Case.txt"), at("case.txt"));
  chmodSync(at("run.sh"), 0o755);
  symlinkSync("moved.txt", at("link"));
  rmSync(at("turns"));
  inner(
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "--allow-empty",
    "-qm",
    "Next",
  );

  repo.write(Object.fromEntries(ODD_NAMES.map((path) => [path, path])));
  await session.finish("a", {
    "src/a.txt": crlf(numbered({ 1: "mine", 20: "session" })),
    "lib/README.md": "edited\n",
  });

  return {
    done: await session.close(),
    tips: [repo.git("rev-parse", "HEAD^"), repo.git("rev-parse", "main")],
    submodule: [repo.git("rev-parse", "HEAD:lib"), inner("rev-parse", "HEAD")],
    changes: repo.git("show", "--summary", "--format="),
    files: committedFiles(repo),
    status: repo.git("status", "--porcelain"),
    text: { committed: `${repo.git("show", "HEAD:src/a.txt")}\n`, onDisk: repo.read("src/a.txt") },
  };
});

test("on a detached HEAD the commit is made, not pushed, and the user is told how to keep it", async () => {
  const { done, tips } = await oddSession();
  expect([done.say, tips[0]]).toEqual([expect.stringContaining("git switch -c"), tips[1]]);
});

test("a submodule's new commit is committed, and work left inside it is listed as uncommitted", async () => {
  const { done, submodule } = await oddSession();
  expect([submodule[0], done.summary.uncommitted]).toEqual([
    submodule[1],
    expect.arrayContaining(["lib"]),
  ]);
});

test("renames are committed, staged or not, and leave nothing behind in the index", async () => {
  const { changes, status } = await oddSession();
  expect(changes).toMatch(/\{Case.txt => case.txt\}.*\{base.txt => moved.txt\}/s);
  expect(status).toBe(" M lib\n M src/a.txt");
});

test("mode changes and links are committed as such", async () => {
  expect((await oddSession()).changes).toMatch(/120000 src\/link.*100644 => 100755 src\/run.sh/s);
});

test("non-ASCII and spaced names are committed as they are", async () => {
  expect((await oddSession()).files).toEqual(expect.arrayContaining(ODD_NAMES));
});

test("with autocrlf the commit holds LF, the file keeps CRLF, and the user's lines stay out", async () => {
  expect((await oddSession()).text).toEqual({
    committed: numbered({ 20: "session" }),
    onDisk: crlf(numbered({ 1: "mine", 20: "session" })),
  });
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

  for (const [, command] of summary.push.hint.matchAll(/git ([^,]+)/g)) {
    repo.git(...command.split(" "));
  }

  expect(gitIn(remote, "log", "--format=%s")).toBe("Sample goal\nTheirs\nFirst commit");
});

test("in a sparse checkout the commit holds new files outside the cone, keeps the records, and verifies", async () => {
  const history = ".orchestrator/metrics/sessions.jsonl";
  const repo = sampleRepo(
    {},
    { "other/far.txt": "far\n", [history]: '{"session_id":"earlier"}\n' },
  );
  repo.git("sparse-checkout", "set", "--sparse-index", "src");

  const session = await running(repo, [task("a", { paths: ["src/a.txt", "docs/a.txt"] })]);
  await session.finish("a", { "src/a.txt": "a\n", "docs/a.txt": "a\n" });
  await session.close();
  expect(committedFiles(repo)).toEqual(["docs/a.txt", "src/a.txt"]);
  expect(repo.git("show", `HEAD:${history}`)).toMatch(new RegExp(`earlier.*\\n.*${session.id}`));
  expect((await verifyCommit(repo.root, "HEAD")).status).toBe("match");
  expect([repo.git("status", "--porcelain"), repo.has("other/far.txt")]).toEqual(["", false]);
});

test("a repository that a task made inside the project is listed as uncommitted, and not committed as a dead link", async () => {
  const repo = sampleRepo();
  const session = await running(repo, [task("a", { paths: ["src/**"] })]);
  for (const name of ["cloned", "scaffolded"]) repo.git("init", "--quiet", `src/${name}`);
  await session.finish("a", {
    "src/a.txt": "a\n",
    "src/cloned/x": "x\n",
    "src/scaffolded/x": "x\n",
  });

  const author = ["-c", "user.name=A", "-c", "user.email=a@example.com"];
  gitIn(
    join(repo.root, "src/cloned"),
    ...author,
    "commit",
    "--quiet",
    "--allow-empty",
    "--message",
    "Theirs",
  );

  const { summary } = await session.close();
  expect(committedFiles(repo)).toEqual(["src/a.txt"]);
  expect(summary.uncommitted).toEqual(["src/cloned", "src/scaffolded"]);
});
