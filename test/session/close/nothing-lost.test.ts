import { execSync } from "node:child_process";
import { chmodSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { restoreSnapshot } from "../../../scripts/src/session/snapshots/restore.ts";
import {
  findSnapshot,
  keepWorkingTree,
  listSnapshots,
} from "../../../scripts/src/session/snapshots/snapshots.ts";
import { restoreCommand } from "../../../scripts/src/session/steps/summary.ts";
import { longTest } from "../../support/long.ts";
import type { Repo } from "../../support/repo.ts";
import { committedFiles, drive, sampleRepo, task } from "../../support/session.ts";
import { running } from "./rig.ts";

const MB = 1024 * 1024;

/** Git sees a notebook without its output, as it does under nbstripout. */
function repoWithNotebook() {
  const repo = sampleRepo({}, { ".gitattributes": "*.nb filter=strip\n", "src/a.nb": "cell\n" });
  repo.git("config", "filter.strip.clean", "sed /^output/d");
  repo.write({ "src/a.nb": "cell\noutput of an hour's run\n" });
  return repo;
}

/** Sparse, so that it costs no time and no disk. */
function writeLarge(repo: Repo, path: string) {
  repo.write({ [path]: "" });
  truncateSync(join(repo.root, path), 60 * MB);
}

test("parking gives back stripped and ignored files byte for byte, keeps the task's, and names them all", async () => {
  const repo = repoWithNotebook();
  repo.write({ ".git/info/exclude": "*.local.json\n", "src/settings.local.json": "mine\r\n" });
  chmodSync(join(repo.root, "src/settings.local.json"), 0o600);
  const session = await running(repo, [task("a", { paths: ["src/**"] })]);
  const many = Array.from({ length: 30 }, (_, at) => `src/new-${at}.txt`);
  repo.write({
    "src/a.nb": "cell\nnew cell\noutput of the task\n",
    "src/settings.local.json": "the agent's\n",
    ...Object.fromEntries(many.map((path) => [path, "new\n"])),
  });
  const { summary } = await session.close();

  const contents = () => ["src/a.nb", "src/settings.local.json"].map(repo.read);
  expect(contents()).toEqual(["cell\noutput of an hour's run\n", "mine\r\n"]);
  expect(statSync(join(repo.root, "src/settings.local.json")).mode & 0o777).toBe(0o600);
  for (const path of [...many, "src/settings.local.json"])
    expect(`${summary.notes}`).toContain(path);

  execSync(restoreCommand(session.state().tasks.get("a").lastParked), {
    cwd: repo.root,
    stdio: "pipe",
  });
  expect(contents()).toEqual(["cell\nnew cell\noutput of the task\n", "the agent's\n"]);
});

test("an ignored file that a passing task overwrote has a copy after the close", async () => {
  const repo = sampleRepo({}, { ".gitignore": "local/\n" });
  repo.write({ "local/settings.json": "mine\n" });
  const session = await running(repo, [task("a", { paths: ["src/a.txt", "local/settings.json"] })]);
  repo.write({ "local/settings.json": "the agent's\n" });
  await session.finish("a");
  const { summary } = await session.close();

  expect(`${summary.notes}`).toContain("local/settings.json");
  expect(committedFiles(repo)).toEqual(["src/a.txt"]);
  const [kept] = await listSnapshots(repo.root);
  await restoreSnapshot(repo.root, kept, ["local"]);
  expect(repo.read("local/settings.json")).toBe("mine\n");
});

test("a large untracked file is not copied into .git, and parking leaves it, even one that grew", async () => {
  const repo = sampleRepo();
  writeLarge(repo, "src/dump.bin");
  repo.write({ "src/grows.bin": "small at first" });
  const session = await running(repo, [task("a", { paths: ["src/**"] })]);
  for (const path of ["src/made.bin", "src/grows.bin"]) writeLarge(repo, path);
  repo.write({ "src/half.txt": "half\n" });
  await session.close();

  const sizes = ["dump", "made", "grows"].map(
    (name) => statSync(`${repo.root}/src/${name}.bin`).size,
  );
  expect([sizes, repo.has("src/half.txt")]).toEqual([Array(3).fill(60 * MB), false]);
  const objects = repo.git("cat-file", "--batch-all-objects", "--batch-check=%(objectsize)");
  expect(Math.max(...objects.split("\n").map(Number))).toBeLessThan(MB);
});

test("a snapshot holds what a filter strips, and no restore replaces a large file", async () => {
  const repo = repoWithNotebook();
  repo.write({ "grows.bin": "small" });
  const snapshot = await findSnapshot(repo.root, (await keepWorkingTree(repo.root, "mine")).name);
  repo.write({ "src/a.nb": "other\noutput of later\n" });
  writeLarge(repo, "grows.bin");
  await expect(restoreSnapshot(repo.root, snapshot, [])).rejects.toThrow(/too large.*grows.bin/);

  const { backup } = await restoreSnapshot(repo.root, snapshot, ["src"]);
  expect(repo.read("src/a.nb")).toBe("cell\noutput of an hour's run\n");
  expect((await restoreSnapshot(repo.root, snapshot, ["src"])).files).toEqual([]);
  await restoreSnapshot(repo.root, await findSnapshot(repo.root, `${backup}`), ["src"]);
  expect(repo.read("src/a.nb")).toBe("other\noutput of later\n");
});

longTest("the start of a session and `snapshot create` say what is left out", async () => {
  const repo = sampleRepo();
  writeLarge(repo, "dump.bin");
  const { ok } = drive(repo);
  expect(`${(await ok(["session", "start"])).warnings}`).toMatch(/over 50 MB.*dump\.bin/);
  expect((await ok(["snapshot", "create"])).left_out).toEqual(["dump.bin"]);
});
