import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { snapshotTree } from "../../../scripts/src/git/snapshot.ts";
import { restoreSnapshot } from "../../../scripts/src/session/snapshots/restore.ts";
import {
  findSnapshot,
  keepSnapshot,
  listSnapshots,
} from "../../../scripts/src/session/snapshots/snapshots.ts";
import { wavegate } from "../../support/cli.ts";
import { makeRepo, type Repo } from "../../support/repo.ts";
import { sampleRepo, task } from "../../support/session.ts";
import { running } from "../close/rig.ts";

const save = async ({ root }: Repo, label: string) =>
  keepSnapshot(root, label, await snapshotTree(root));
const restore = async ({ root }: Repo, name: string) =>
  restoreSnapshot(root, await findSnapshot(root, name), []);

test("each wave starts from a snapshot that holds the untracked work before it", async () => {
  const repo = sampleRepo();
  const session = await running(repo, [task("a"), task("b", { role: "quality" })]);
  await session.finish("a");
  await session.next();

  const names = (await listSnapshots(repo.root)).map(({ name }) => name);
  expect(names).toEqual(
    ["wave-2-start", "wave-1-start", "session-start"].map((label) => `${session.id}/${label}`),
  );
  expect(
    repo.git("diff", "--name-only", ...[names[1], names[0]].map((name) => `so-snapshots/${name}`)),
  ).toBe("src/a.txt");
});

test("a snapshot is made, compared and restored without touching index or stash, and the restore can be undone", async () => {
  const repo = makeRepo({ "src/a.txt": "committed\n", "b.txt": "committed\n" });
  const run = async (...args: string[]) =>
    (await wavegate(["snapshot", ...args], { cwd: join(repo.root, "src") })).json;
  repo.write({ "src/a.txt": "staged\n" });
  repo.git("add", "--all");
  repo.write({ "src/a.txt": "then\n", "src/ü new.txt": "untracked\n" });

  const index = repo.git("ls-files", "--stage");
  expect((await run("create", "../my", "try.lock")).ref).toMatch(
    /^refs\/so-snapshots\/kept\/[\d-]+my-try-lock$/,
  );

  repo.write({ "src/a.txt": "now\n", "src/later.txt": "later\n", "b.txt": "now\n" });
  rmSync(join(repo.root, "src/ü new.txt"));
  const { files, patch } = await run("diff", "my-try-lock", ".");
  expect(files.map(({ path, change }) => `${change} ${path}`)).toEqual([
    "changed src/a.txt",
    "added src/later.txt",
    "deleted src/ü new.txt",
  ]);
  expect(patch).toContain("-then\n+now");

  const { backup } = await run("restore", "my-try-lock", ".");
  expect([repo.read("src/a.txt"), repo.read("src/ü new.txt"), repo.has("src/later.txt")]).toEqual([
    "then\n",
    "untracked\n",
    false,
  ]);
  expect([repo.read("b.txt"), repo.git("ls-files", "--stage"), repo.git("stash", "list")]).toEqual([
    "now\n",
    index,
    "",
  ]);
  expect((await run("list")).snapshots[0].name).toBe(backup);

  await restore(repo, backup);
  expect([repo.read("src/a.txt"), repo.read("src/later.txt")]).toEqual(["now\n", "later\n"]);
  await expect(restore(repo, "before-restore")).rejects.toThrow("could be any of");
  await expect(restore(repo, "nothing")).rejects.toThrow('There is no snapshot "nothing"');
});

test("a restore loses no ignored file, and a stash of session-orchestrator's deletes no untracked one", async () => {
  const repo = makeRepo();
  repo.write({ "local.env": "then\n", build: "a file\n" });
  await save(repo, "early");
  rmSync(join(repo.root, "build"));
  repo.write({ ".gitignore": "local.env\n*.o\n", "local.env": "now\n", "build/x.o": "x\n" });
  await expect(restore(repo, "early")).rejects.toThrow("would delete ignored files: build/");

  rmSync(join(repo.root, "build"), { recursive: true });
  const { backup } = await restore(repo, "early");
  expect([repo.read("local.env"), repo.git("show", `so-snapshots/${backup}:local.env`)]).toEqual([
    "then\n",
    "now",
  ]);

  repo.write({ "README.md": "stashed\n" });
  repo.git("update-ref", "refs/so-snapshots/old/wave-1-pre", repo.git("stash", "create"));
  repo.write({ "README.md": "now\n" });
  expect((await restore(repo, "wave-1-pre")).files).toEqual(["README.md"]);
});

test("a file that git cannot store fails the snapshot, and does not pass for unchanged", async () => {
  const repo = makeRepo();
  repo.write({ "new.txt": "new\n" });
  repo.write({ [`.git/objects/${repo.git("hash-object", "new.txt").slice(0, 2)}`]: "in the way" });
  await expect(snapshotTree(repo.root)).rejects.toThrow("new.txt");
});
