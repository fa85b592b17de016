import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { snapshotTree } from "../../scripts/src/git/snapshot.ts";
import { byName, gateRepo, installTools, setEnv } from "./gate-rig.ts";

const COUNTED = 'echo ran >> "$TRACE"';

test("an unchanged tree is not checked twice, and git status stays clean", async () => {
  const repo = gateRepo({ commands: { test: `${COUNTED}; echo fine` } });
  await repo.gate();
  const again = await repo.gate();
  expect(byName(again).test).toMatchObject({ status: "pass", cached: true, tail: "fine" });
  expect(again.tree).toBe(await snapshotTree(repo.root));
  expect(repo.trace()).toHaveLength(1);
  expect(repo.git("status", "--porcelain")).toBe("");
});

test.each([
  ["a tracked file changes", (repo) => repo.write({ "a.txt": "two" })],
  ["an untracked file appears", (repo) => repo.write({ "b.txt": "" })],
  ["the tool is updated", (_, bin) => appendFileSync(join(bin, "tool"), "# 2.0\n")],
  ["packages are installed", (repo) => repo.write({ "node_modules/.package-lock.json": "{}" })],
  ["Yarn installs packages", (repo) => repo.write({ ".pnp.cjs": "" })],
  ["a variable in the command changes", () => setEnv("MODE", "other")],
  ["CI is set", () => setEnv("CI", "1")],
])("a check runs again where %s", async (_, change) => {
  const bin = installTools({ tool: COUNTED });
  const repo = gateRepo(
    { commands: { test: "tool $MODE" } },
    { "a.txt": "one", ".gitignore": "node_modules\n.pnp.*" },
  );
  await repo.gate();
  change(repo, bin);
  await repo.gate();

  expect(repo.trace()).toHaveLength(2);
});

test("a failure is never cached, and voids an earlier pass", async () => {
  const repo = gateRepo({ commands: { test: "test ! -f ignored" } }, { ".gitignore": "ignored" });
  await repo.gate();
  repo.write({ ignored: "" });
  expect((await repo.gate({ cache: false })).passed).toBe(false);
  expect(byName(await repo.gate()).test).toMatchObject({ status: "fail", cached: false });
});

test("a tree that changed during the run gives no receipt", async () => {
  const repo = gateRepo({ commands: { test: `${COUNTED}; echo two > a.txt` } }, { "a.txt": "one" });
  expect(await repo.gate()).toMatchObject({
    tree: null,
    notes: expect.arrayContaining([expect.stringContaining("a.txt")]),
  });

  repo.write({ "a.txt": "one" });
  await repo.gate();
  expect(repo.trace()).toHaveLength(2);
});

test("a pass of some tests is no receipt for all", async () => {
  const repo = gateRepo({ commands: { test: "true" } });
  await repo.gate({ variant: "per-file", files: ["a.test.js"] });
  expect(byName(await repo.gate()).test.cached).toBe(false);
});

test("a check that a running one needs is run again, since what it built may be gone", async () => {
  const repo = gateRepo({
    commands: { test: { command: "false", needs: ["build"] } },
    checks: { build: COUNTED },
  });
  await repo.gate();
  await repo.gate();
  expect(repo.trace()).toHaveLength(2);
});

test("a clean scan stands only for the same tree, base and files", async () => {
  const repo = gateRepo({ commands: { test: "true" } });
  const artifacts = async (options = {}) =>
    (await repo.gate(options)).debugArtifacts.map(({ file }) => file);
  expect(await artifacts()).toEqual([]);

  repo.write({ "a.js": "debugger;\n" });
  expect(await artifacts({ scanFiles: ["b.js"] })).toEqual([]);
  expect([await artifacts(), await artifacts()]).toEqual([["a.js"], ["a.js"]]);

  repo.git("add", "a.js");
  repo.git("commit", "--message", "Add");
  expect(await artifacts()).toEqual([]);
  expect(await artifacts({ since: "HEAD~" })).toEqual(["a.js"]);
});
