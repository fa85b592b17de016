import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, utimesSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { freeGitLocks } from "../../../scripts/src/git/locks.ts";
import { lockHolder, tryLock, withLock } from "../../../scripts/src/store/lock.ts";
import { cleanEnv } from "../../support/env.ts";
import { makeRepo } from "../../support/repo.ts";
import { scratchDir } from "../../support/scratch.ts";
import { committedFiles, sampleRepo, task } from "../../support/session.ts";
import { running } from "../close/rig.ts";

const age = (...paths: string[]) => {
  for (const path of paths) utimesSync(path, 1, 1);
};

function leftBy(pid: number) {
  const claim = `owner-${hostname()}-${pid}-1`;
  const folder = scratchDir({ [claim]: "" });
  mkdirSync(join(folder, "held"));
  return { folder, files: [join(folder, claim), join(folder, "held")] };
}

test("a dead process's lock is free at once, and so is an old one whose process number is in use again", async () => {
  const afterKill = await tryLock(leftBy(spawnSync("git", ["--version"]).pid).folder);
  const { folder, files } = leftBy(process.pid);
  expect([lockHolder(folder), await tryLock(folder)]).toEqual([process.pid, undefined]);

  age(...files);
  expect(lockHolder(folder)).toBeUndefined();
  for (const release of [afterKill, await tryLock(folder)]) {
    await expect(release()).resolves.toBeUndefined();
  }
});

test("callers that find a dead process's lock together still take turns", async () => {
  const { folder } = leftBy(spawnSync("git", ["--version"]).pid);
  let total = 0;

  const add = async () => {
    const read = total;
    await sleep(2);
    total = read + 1;
  };

  await Promise.all(Array.from({ length: 18 }, () => withLock(folder, add)));
  expect(total).toBe(18);
});

const linux = test.runIf(process.platform === "linux");

linux("locks that a killed git left do not hold up a close", async () => {
  const repo = sampleRepo();
  repo.addRemote();
  const session = await running(repo, [task("a")]);
  const locks = ["index", "HEAD", "refs/heads/main", "refs/remotes/origin/main", "packed-refs"].map(
    (name) => `.git/${name}.lock`,
  );
  await session.finish("a", {
    "src/a.txt": "a\n",
    ...Object.fromEntries(locks.map((lock) => [lock, ""])),
  });
  age(...locks.map((lock) => join(repo.root, lock)));
  await session.close();

  expect([committedFiles(repo), locks.filter(repo.has)]).toEqual([["src/a.txt"], []]);
  expect(repo.git("status", "--porcelain", "--branch")).toBe("## main...origin/main");
});

test("the index.lock of a git that is still running is left alone, however old", async () => {
  const repo = makeRepo();
  const git = spawn("git", ["update-index", "--stdin"], { cwd: repo.root, env: cleanEnv() });
  await vi.waitUntil(() => repo.has(".git/index.lock"), 30_000);
  age(join(repo.root, ".git/index.lock"));
  await expect(freeGitLocks(repo.root, ["index"])).rejects.toMatchObject({ code: "git-locked" });
  expect(repo.has(".git/index.lock")).toBe(true);

  git.stdin.end();
  await once(git, "exit");
});
