import { utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fingerprint } from "../../scripts/src/git/fingerprint.ts";
import { snapshotTree } from "../../scripts/src/git/snapshot.ts";
import { makeRepo } from "../support/repo.ts";

const contentOf = async (root: string) => (await fingerprint(root)).content;

test("content counts, while times, staging, ignored files and records do not", async () => {
  const repo = makeRepo({ "a.txt": "one", ".gitignore": "dist\n" });
  repo.write({ "new.txt": "x" });
  const before = await fingerprint(repo.root);
  utimesSync(join(repo.root, "a.txt"), 1, 1);
  repo.write({ "dist/out.js": "", ".orchestrator/metrics/sessions.jsonl": "{}\n" });
  repo.commit();
  expect((await fingerprint(repo.root, before)).content).toBe(before.content);
  expect(before.tree).toBe(await snapshotTree(repo.root));

  repo.write({ "a.txt": "two" });
  expect(await contentOf(repo.root)).not.toBe(before.content);
});

test.each(["--assume-unchanged", "--skip-worktree"])(
  "an edit hidden by %s is seen",
  async (flag) => {
    const repo = makeRepo({ "é b.txt": "one" });
    repo.git("update-index", flag, "é b.txt");
    const before = await fingerprint(repo.root);
    repo.write({ "é b.txt": "two" });
    const after = await fingerprint(repo.root);
    expect([before.unsettled, after.unsettled]).toEqual([[], ["é b.txt"]]);
    expect(after.content).not.toBe(before.content);
  },
);

test("each edit inside a submodule is seen", async () => {
  const repo = makeRepo();
  repo.git("clone", "--quiet", makeRepo().root, "lib");
  repo.commit();

  const seen = new Set([await contentOf(repo.root)]);
  for (const text of ["one", "two"]) {
    repo.write({ "lib/README.md": text });
    seen.add(await contentOf(repo.root));
  }

  expect(seen.size).toBe(3);
});

test("an earlier fingerprint is reused only while nothing has changed, overlooked files included", async () => {
  const repo = makeRepo({ "a.txt": "one", "hidden.txt": "one" });
  repo.git("update-index", "--assume-unchanged", "hidden.txt");
  const before = await fingerprint(repo.root);
  expect((await fingerprint(repo.root, before)).snapshot).toBe(before.snapshot);

  repo.write({ "hidden.txt": "two" });
  expect((await fingerprint(repo.root, before)).unsettled).toEqual(["hidden.txt"]);

  repo.write({ "a.txt": "two" });
  expect((await fingerprint(repo.root, before)).tree).not.toBe(before.tree);
});
