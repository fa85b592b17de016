import { join } from "node:path";
import { expect, test } from "vitest";
import { defaultBranch } from "../../scripts/src/git/default-branch.ts";
import { requireWorkableRepo } from "../../scripts/src/git/preconditions.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";

test("the root is found from a subfolder and in a linked worktree", async () => {
  const repo = makeRepo({ "src/a.ts": "" });
  const linked = join(scratchDir(), "linked");
  repo.git("worktree", "add", "--quiet", linked);
  expect(await requireWorkableRepo(join(repo.root, "src"))).toBe(repo.root);
  expect(await requireWorkableRepo(linked)).toBe(linked);
});

test("a folder outside git and a repository with no commit each get their next command", async () => {
  await expect(requireWorkableRepo(scratchDir())).rejects.toMatchObject({
    hint: expect.stringContaining("git init"),
  });
  await expect(requireWorkableRepo(makeRepo({}).root)).rejects.toThrow(
    /no first commit.*git commit/,
  );
});

test.each(["merge", "rebase", "cherry-pick"])(
  "a stopped %s is named together with its conflicts",
  async (command) => {
    const repo = makeRepo({ "a b.txt": "base" });
    repo.git("branch", "other");
    for (const branch of ["other", "main"]) {
      repo.git("switch", "--quiet", branch);
      repo.write({ "a b.txt": branch });
      repo.commit();
    }

    expect(() => repo.git(command, "other")).toThrow();
    await expect(requireWorkableRepo(repo.root)).rejects.toThrow(
      new RegExp(`in a b.txt\\..*\n.*git ${command} --abort`),
    );

    repo.git(command, "--abort");
    expect(await requireWorkableRepo(repo.root)).toBe(repo.root);
  },
);

test("the default branch is the remote's HEAD, else a usual name, else unknown", async () => {
  const repo = makeRepo();
  repo.git("switch", "--quiet", "--create", "release/2");
  expect(await defaultBranch(repo.root)).toBe("main");

  repo.git("branch", "--move", "main", "old");
  expect(await defaultBranch(repo.root)).toBeUndefined();

  repo.git("update-ref", "refs/remotes/origin/release/2", "HEAD");
  repo.git("symbolic-ref", "refs/remotes/origin/HEAD", "refs/remotes/origin/release/2");
  expect(await defaultBranch(repo.root)).toBe("release/2");
});
