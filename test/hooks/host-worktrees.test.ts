import { existsSync, lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { unlinkAll } from "../../scripts/src/git/unlink-all.ts";
import { listSnapshots } from "../../scripts/src/session/snapshots/snapshots.ts";
import { gitIn, makeRepo } from "../support/repo.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { hooksIn } from "./support.ts";

const hostOf = (root: string) => hooksIn(root, { CLAUDE_CONFIG_DIR: scratchDir() });

test("a request's worktree holds that request, on GitLab too, or is not made", async () => {
  const repo = makeRepo();
  repo.addRemote();
  const request = repo.git("commit-tree", "-p", "HEAD", "-m", "Request", "HEAD^{tree}");
  repo.git("push", "--quiet", "origin", `${request}:refs/merge-requests/7/head`);

  const { send } = hostOf(repo.root);
  expect(gitIn(await send("WorktreeCreate", { name: "pr-7" }), "rev-parse", "HEAD")).toBe(request);
  await expect(send("WorktreeCreate", { name: "pr-8" })).rejects.toThrow("8 could not be fetched");
  expect(repo.has(".claude/worktrees/pr-8")).toBe(false);
});

test("a worktree follows the host's settings, and `remove` removes it with a snapshot of its work", async () => {
  const worktree = { sparsePaths: ["api"], symlinkDirectories: ["node_modules"] };
  const repo = makeRepo({
    ".claude/settings.json": JSON.stringify({ worktree }),
    ".gitignore": "node_modules/\n",
    "api/a.ts": "",
    "web/b.ts": "",
  });
  repo.write({ "node_modules/dep/index.js": "" });
  const path = await hostOf(repo.root).send("WorktreeCreate", { name: "trial" });
  expect(["api", "web", "node_modules/dep"].map((name) => existsSync(join(path, name)))).toEqual([
    true,
    false,
    true,
  ]);

  writeFiles(path, { "api/a.ts": "changed" });
  await hostOf(path).send("WorktreeRemove", { worktree_path: path });
  expect([existsSync(path), repo.git("branch", "--list", "worktree-*")]).toEqual([false, ""]);
  expect(repo.has("node_modules/dep/index.js")).toBe(true);
  const [kept] = await listSnapshots(repo.root);
  expect(repo.git("show", `${kept.ref}:api/a.ts`)).toBe("changed");
});

test("links are taken out of a worktree at any depth, and not followed", () => {
  const real = scratchDir({ "dep/index.js": "real" });
  symlinkSync("dep", join(real, "alias"));
  const copy = scratchDir({ "node_modules/@scope/own.js": "" });
  symlinkSync(real, join(copy, ".venv"), "junction");
  symlinkSync(join(real, "dep"), join(copy, "node_modules/@scope/dep"), "junction");

  unlinkAll(copy);
  expect([readdirSync(copy), readdirSync(join(copy, "node_modules/@scope"))]).toEqual([
    ["node_modules"],
    ["own.js"],
  ]);
  expect(lstatSync(join(real, "alias")).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(real, "dep/index.js"), "utf8")).toBe("real");
});
