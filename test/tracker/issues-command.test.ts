import { expect, test } from "vitest";
import { makeRepo } from "../support/repo.ts";
import { drive, sampleRepo } from "../support/session.ts";
import { attachRemote, startBackend } from "./support/world.ts";

test("processes that file local issues at once get a number each", async () => {
  const { ok } = drive(makeRepo());
  const filed = await Promise.all(
    ["A", "B", "C"].map((title) =>
      ok(["issues", "create", "--title", title, "--label", "bug, area:ci"]),
    ),
  );
  expect(filed.map(({ number }) => number).sort()).toEqual([1, 2, 3]);

  await ok(["issues", "close", "#2", "--body-file", "-"], "Not needed.");
  const { issues } = await ok(["issues", "list", "--label", "area::ci"]);
  expect(issues).toMatchObject([1, 3].map((number) => ({ number, labels: ["bug", "area:ci"] })));
  expect(await ok(["issues", "show", "2"])).toMatchObject({
    state: "closed",
    comments: [{ body: "Not needed." }],
  });
});

test("list is cut at issue-limit unless --all is given, and fails rather than print nothing", async () => {
  const backend = await startBackend("gitlab");
  const repo = sampleRepo();
  attachRemote(repo, backend.remote);
  backend.seedMany(130);

  const rejected = await drive(repo, { ...backend.env, GITLAB_TOKEN: "expired" }).run([
    "issues",
    "list",
  ]);
  expect([rejected.code, rejected.json.error.code]).toEqual([2, "issues-unreadable"]);
  expect(rejected.stderr).toContain("rejects the token from GITLAB_TOKEN");

  const { ok } = drive(repo, backend.env);
  expect((await ok(["issues", "list"])).showing).toBe("50 of 130");
  expect((await ok(["issues", "list", "--all"])).issues).toHaveLength(130);
});

test("push moves the open local issues once, and a dry run moves nothing", async () => {
  const backend = await startBackend("gitlab");
  const comment = "<!-- wavegate-comment: 2026-03-31T10:00:00Z -->\nAsk @bob";
  const repo = makeRepo({
    ".orchestrator/issues/1.md": "---\ntitle: Old\nstate: closed\n---\n",
    ".orchestrator/issues/2.md": `---\ntitle: Export\nlabels: bug\n---\nFollows #1.\n\n${comment}\n`,
  });
  attachRemote(repo, backend.remote);

  const { ok } = drive(repo, backend.env);
  expect((await ok(["issues", "push", "--dry-run"])).writes).toHaveLength(2);
  expect([backend.server.calls, repo.git("status", "--porcelain")]).toEqual([[], ""]);

  await ok(["issues", "push"]);
  expect(repo.read(".orchestrator/issues/2.md")).toMatch(
    /state: closed[\s\S]*Moved to https:.*\/issues\/1\n/,
  );

  repo.git("checkout", ".");
  await ok(["issues", "push"]);
  expect(await backend.issues()).toMatchObject([
    {
      title: "Export",
      labels: ["bug"],
      body: expect.stringContaining("Follows local issue 1."),
      comments: [expect.stringContaining("Ask `@bob`")],
    },
  ]);
});
