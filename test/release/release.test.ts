import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { gitIn } from "../support/repo.ts";
import { localIssues, sampleRepo } from "../support/session.ts";
import { startServer, TOKEN } from "../tracker/support/server.ts";
import { attachRemote } from "../tracker/support/world.ts";

const MANIFEST = { "package.json": '{\n  "name": "shop",\n  "version": "1.0.0"\n}\n' };

function project(files = {}, settings = {}, env = {}) {
  const repo = sampleRepo(settings, { ...MANIFEST, ...files });
  const release = (...args: string[]) => wavegate(["release", ...args], { cwd: repo.root, env });
  const commit = (message: string, changed = {}) => {
    repo.write(changed);
    repo.git("add", "src");
    repo.git("commit", "--allow-empty", "-m", message);
  };
  return { repo, release, commit };
}

test("nothing changes before the confirmation, and then the gated commit is tagged and pushed", async () => {
  const { repo, release, commit } = project({
    ".orchestrator/issues/1.md": "---\ntitle: Add CSV\nstate: closed\n---\n",
  });
  const remote = repo.addRemote();
  repo.git("tag", "v1.0.0");
  commit("feat: export $(csv)\n\nCloses #1");
  const before = repo.git("rev-parse", "HEAD");

  const dry = await release("create", "1.1.0", "--dry-run");
  expect(dry.json.notes).toBe(
    "## Features\n\n- export $(csv)\n\n## Closed issues\n\n- #1 Add CSV\n",
  );
  expect((await release("create", "v1.1.0")).json).toMatchObject({
    status: "waiting",
    files: ["package.json"],
  });
  expect([repo.git("rev-parse", "HEAD"), repo.git("status", "--porcelain")]).toEqual([before, ""]);

  expect((await release("continue", "--yes")).code).toBe(0);
  expect(gitIn(remote, "rev-parse", "v1.1.0^{}", "main").split("\n")).toEqual(
    Array(2).fill(repo.git("rev-parse", "HEAD")),
  );
  expect(gitIn(remote, "show", "v1.1.0:package.json")).toContain('"1.1.0"');
  expect((await release("create", "1.1.0", "--yes")).json.error.message).toContain("never moved");
});

test("a red gate files one issue and makes no tag, and the fix is what gets tagged", async () => {
  const { repo, release, commit } = project({ "src/a.txt": "BROKEN\n" });
  expect((await release("create", "1.1.0", "--yes")).json).toMatchObject({
    status: "failed",
    stage: "gate",
  });
  expect((await release("continue")).code).toBe(2);
  expect([repo.git("tag"), localIssues(repo).length]).toEqual(["", 1]);

  commit("fix: it", { "src/a.txt": "a\n" });
  await release("continue");
  expect(repo.git("rev-parse", "v1.1.0^{}")).toBe(repo.git("rev-parse", "HEAD"));
});

longTest.each([
  [
    "an open issue in the milestone",
    { ".orchestrator/issues/1.md": "---\ntitle: Left\nmilestone: v1.1.0\n---\n" },
    "1.1.0",
    "#1 Left",
  ],
  ["changesets", { ".changeset/config.json": "{}" }, "1.1.0", "changesets"],
  ["a lower version", {}, "0.9.0", "above 0.9.0"],
  ["no version", {}, "1.1; ls", "not a version"],
])("%s stops it before anything changes", async (_, files, version, message) => {
  const { repo, release } = project(files);
  expect((await release("create", version, "--yes")).json.error.message).toContain(message);
  expect([repo.git("rev-list", "--count", "HEAD"), repo.git("status", "--porcelain")]).toEqual([
    "1",
    "",
  ]);
});

longTest("abort takes the bump back, and a dirty tree is refused", async () => {
  const { repo, release } = project({ "src/a.txt": "BROKEN\n" });
  await release("create", "1.1.0", "--yes");
  await release("abort");
  expect(repo.read("package.json")).toBe(MANIFEST["package.json"]);

  repo.write({ "mine.txt": "" });
  expect((await release("create", "1.1.0", "--yes")).json.error.message).toContain("mine.txt");
});

longTest("develop goes through staging to main, with main's own fix", async () => {
  const { repo, release, commit } = project();
  const remote = repo.addRemote();
  repo.git("branch", "staging");
  repo.git("branch", "develop");
  commit("fix: hot", { "src/hot.txt": "" });
  repo.git("switch", "develop");
  commit("feat: new", { "src/new.txt": "" });

  expect((await release("create", "1.1.0", "--yes")).json.status).toBe("released");
  expect(
    new Set(gitIn(remote, "rev-parse", "v1.1.0^{}", "main", "staging", "develop").split("\n")).size,
  ).toBe(1);
  expect(gitIn(remote, "ls-tree", "--name-only", "v1.1.0:src")).toBe("base.txt\nhot.txt\nnew.txt");
  expect(repo.git("branch", "--show-current")).toBe("develop");
});

longTest.each(["pre-commit", "post-commit", "pre-push", "reference-transaction"])(
  "a kill in git's %s hook is resumed",
  async (hook) => {
    const { repo, release } = project();
    const remote = repo.addRemote();
    const holder =
      "$(ls .orchestrator/state/locks/release | sed -n s/^owner-$(uname -n)-//p | cut -d- -f1)";
    repo.write({ [`.git/hooks/${hook}`]: `#!/bin/sh\nrm "$0"; kill -9 ${holder}; exit 1\n` });
    chmodSync(join(repo.root, ".git/hooks", hook), 0o755);

    expect((await release("create", "1.1.0", "--yes")).stdout).toBe("");
    expect((await release("continue")).json.status).toBe("released");
    expect(gitIn(remote, "rev-list", "--count", "v1.1.0")).toBe("2");
  },
);

test.each(["github", "gitlab"])(
  "on %s it waits for CI, and publishes once though the reply is lost",
  async (kind) => {
    const releases = [];
    let ci = "running";
    const server = await startServer(({ method, url: { pathname }, body }) => {
      const made = { html_url: "url", _links: { self: "url" } };
      if (method === "POST" && pathname.endsWith("/releases"))
        return { status: 502, body: releases.push(body) };
      if (pathname.includes("/releases/"))
        return { status: releases.length > 0 ? 200 : 404, body: made };

      const check = { name: "unit", conclusion: ci === "running" ? null : ci };
      const bodies = {
        "check-runs": { total_count: 1, check_runs: [check] },
        status: { statuses: [] },
        pipelines: [{ id: 1, status: ci }],
        "a%2Fb": { id: 1 },
      };
      return { status: 200, body: bodies[pathname.split("/").at(-1)] ?? [] };
    });
    const prefix = kind.toUpperCase();
    const { repo, release } = project(
      {},
      {},
      { [`${prefix}_API_URL`]: server.url, [`${prefix}_TOKEN`]: TOKEN },
    );
    attachRemote(repo, `git@${kind}.com:a/b.git`);

    expect((await release("create", "1.1.0", "--yes", "--wait", "0")).json).toMatchObject({
      status: "waiting",
      stage: "ci",
    });
    expect(releases).toEqual([]);

    ci = "success";
    expect((await release("continue")).json).toMatchObject({ status: "released", url: "url" });
    await release("continue");
    expect(releases).toMatchObject([{ tag_name: "v1.1.0" }]);
  },
);
