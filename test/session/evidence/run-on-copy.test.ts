import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { snapshotTree } from "../../../scripts/src/git/snapshot.ts";
import { type CopyRequest, runOnCopy } from "../../../scripts/src/session/copy/run-on-copy.ts";
import { makeRepo, type Repo } from "../../support/repo.ts";
import { scratchDir } from "../../support/scratch.ts";

/** Runs commands on a copy of HEAD. */
function onHead(repo: Repo, commands: string[], more: Partial<CopyRequest> = {}) {
  return runOnCopy(
    { root: repo.root, id: "s" },
    {
      tree: repo.git("rev-parse", "HEAD^{tree}"),
      commands: commands.map((command) => ({ command, timeoutSeconds: 60 })),
      ...more,
    },
  );
}

const printed = (runs) => runs.map(({ tail }) => tail.trim());

describe("a scratch copy", () => {
  test("holds the tree, its history and the ignored files, and leaves the original alone", async () => {
    const repo = makeRepo({ ".gitignore": ".env\ndist\nlib/\n", "a.txt": "old" });
    repo.git("tag", "v1");
    repo.write({ "a.txt": "new", ".env": "A=1", "dist/a": "", "lib/kept": "", "lib/made": "" });

    const commands = [`cat ${repo.root}/a.txt`, "git describe --tags", "cat .env && echo B >.env"];
    const runs = await onHead(repo, [...commands, "ls lib", "ls dist"], { without: ["lib/made"] });

    expect(printed(runs).slice(0, 4)).toEqual(["old", "v1", "A=1", "kept"]);
    expect(runs[4].outcome).toBe("failed");
    expect(repo.read(".env")).toBe("A=1");
  });

  test("runs a command once for each tree", async () => {
    const repo = makeRepo();
    const tally = join(scratchDir(), "tally");

    await onHead(repo, [`echo >>${tally}`]);
    await onHead(repo, [`echo >>${tally}`]);
    repo.write({ b: "" });
    repo.commit();
    await onHead(repo, [`echo >>${tally}`]);

    expect(readFileSync(tally, "utf8")).toBe("\n\n");
  });

  test("tells its own red from the tree's, and fetches build output only where needed", async () => {
    const repo = makeRepo({ ".gitignore": "dist\n*.log\n" });
    repo.write({ "new.txt": "", "dist/a": "", "a.log": "" });
    const control = { tree: await snapshotTree(repo.root) };

    const commands = ["ls new.txt", "ls a.log", "ls dist/a", "pip install -e ."];
    const runs = await onHead(repo, commands, { control });

    expect(runs.map(({ outcome }) => outcome)).toEqual(["failed", "unknown", "passed", "unknown"]);
    expect(runs.map((run) => run.usedBuildOutput)).toEqual([false, true, true, false]);
  });

  test("has a workspace's packages and programs of its own", async () => {
    const program = (word: string) => `#!/bin/sh\necho ${word}\n`;
    const repo = makeRepo({ ".gitignore": "node_modules\n", "packages/a/cli": program("old") });
    chmodSync(join(repo.root, "packages/a/cli"), 0o755);
    repo.commit();
    repo.write({
      "packages/a/cli": program("new"),
      "packages/b/index.js": "",
      "packages/a/node_modules/dep/index.js": "dep",
    });
    for (const [link, target] of [
      ["@w/a", "../../packages/a"],
      ["@w/b", "../../packages/b"],
      [".bin/a", "../@w/a/cli"],
    ]) {
      mkdirSync(join(repo.root, "node_modules", link, ".."), { recursive: true });
      symlinkSync(target, join(repo.root, "node_modules", link));
    }

    const dep = "cat node_modules/@w/a/node_modules/dep/index.js";
    const runs = await onHead(repo, ["a", dep, "cat node_modules/@w/b/index.js"]);

    expect(printed(runs).slice(0, 2)).toEqual(["old", "dep"]);
    expect(runs[2].outcome).toBe("failed");
  });

  const HOOK = `
import importlib.util
class Hook:
    @classmethod
    def find_spec(cls, name, path=None, target=None):
        files = {"shop": "ROOT/src/shop/__init__.py", "shop.added": "ROOT/src/shop/added.py"}
        return importlib.util.spec_from_file_location(name, files[name]) if name in files else None
import sys; sys.meta_path.append(Hook)
`;

  test.each([
    ["a path", "ROOT/src"],
    ["an import hook", "import __editable___shop_finder"],
  ])("is where Python finds an editable install made with %s", async (_, line) => {
    const repo = makeRepo({ ".gitignore": "env/\n", "src/shop/__init__.py": "print('old')" });
    execFileSync("python3", ["-m", "venv", "--without-pip", "env"], { cwd: repo.root });
    const ask = ["-c", "import site; print(site.getsitepackages()[0])"];
    const site = `${execFileSync(join(repo.root, "env/bin/python"), ask)}`
      .trim()
      .slice(repo.root.length);
    repo.write({
      "src/shop/__init__.py": "print('new')",
      "src/shop/added.py": "",
      [`${site}/shop.pth`]: line.replace("ROOT", repo.root),
      [`${site}/__editable___shop_finder.py`]: HOOK.replaceAll("ROOT", repo.root),
    });

    const runs = await onHead(
      repo,
      ["shop", "shop.added"].map((name) => `env/bin/python -c 'import ${name}'`),
    );

    expect(printed(runs)[0]).toBe("old");
    expect(printed(runs)[1]).toContain("No module named 'shop.added'");
  });
});
