import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gitIn } from "../support/repo.ts";
import { type Files, scratchDir, writeFiles } from "../support/scratch.ts";

const COMMITTED = {
  ".gitignore": "node_modules/\ndist/\ndata/\n.env\n.env.local\n*.local.json\n.claude/worktrees/\n",
  ".env.example": "PORT=\n",
  ".env.test": "PORT=1\n",
  ".envrc": "use flake\n",
  "src/a.ts": "a\n",
  "src/b.ts": "b\n",
  "lib/gone.ts": "gone\n",
  "docs/a.md": "first\n",
  "plugin/index.ts": "plugin\n",
  "tests/a.test.ts": "test\n",
  "build/icon.svg": "<svg/>\n",
};

const IN_HOME = {
  "profile.txt": "mine\n",
  "Documents/tax.pdf": "mine\n",
  ".cache/tool/entry": "cached\n",
  "code/keys": "mine\n",
  "code/template/src/a.ts": "template\n",
  "code/template/docs/a.md": "template\n",
};

/**
 * A project in a home folder, pushed to its origin. `merged` is a branch that main holds, `topic`
 * has a commit of its own, and `twin-a` and `twin-b` share one.
 */
function makeWorld() {
  const home = scratchDir(IN_HOME);
  const temp = scratchDir();
  const root = join(home, "shop");
  const git = (...args: string[]) =>
    gitIn(root, "-c", "user.name=Test", "-c", "user.email=test@example.com", ...args);
  const write = (files: Files) => writeFiles(root, files);

  write(COMMITTED);
  git("init", "--quiet", "--initial-branch=main");
  git("add", "--all");
  git("commit", "--quiet", "--message", "First");
  git("branch", "merged");
  write({ "docs/a.md": "second\n", "node_modules/dep/index.js": "" });
  git("commit", "--quiet", "--all", "--message", "Second");
  git("update-ref", "refs/remotes/origin/main", "HEAD");
  git("branch", "topic", git("commit-tree", "-p", "HEAD", "-m", "Topic", "HEAD^{tree}"));
  git("branch", "twin-a", git("commit-tree", "-p", "HEAD", "-m", "Twin", "HEAD^{tree}"));
  git("branch", "twin-b", "twin-a");
  return { root, home, temp, git, write };
}

export type World = ReturnType<typeof makeWorld>;

const STATES: Record<string, (world: World) => void> = {
  clean() {},
  ahead({ git, write }) {
    write({ "src/b.ts": "unpushed\n" });
    git("commit", "--quiet", "--all", "--message", "Unpushed");
  },
  dirty({ root, git, write }) {
    write({ "docs/a.md": "stashed\n" });
    git("stash", "--quiet");
    write({ "src/a.ts": "the user's\n", "notes/todo.md": "the user's\n", "run.log": "old run\n" });
    rmSync(join(root, "lib/gone.ts"));
    mkdirSync(join(root, "empty"));
  },
  staged({ git, write }) {
    write({ "src/a.ts": "the user's\n" });
    git("add", "src/a.ts");
  },
  ignored: ({ write }) =>
    write({ ".env": "KEY=real\n", "data/shop.db": "rows\n", "plugin/my.local.json": "{}\n" }),
  hidden({ git, write }) {
    git("update-index", "--assume-unchanged", "src/b.ts");
    write({ "src/b.ts": "the user's\n" });
  },
  worktrees({ git, write }) {
    for (const name of ["tidy", "busy"])
      git("worktree", "add", "--quiet", `.claude/worktrees/${name}`);
    write({ ".claude/worktrees/busy/src/b.ts": "unsaved\n", "src/a.ts": "the user's\n" });
  },
  temp({ root, temp, git }) {
    git("clone", "--quiet", root, join(temp, "clone"));
    writeFiles(temp, { "clone/src/a.ts": "a trial\n" });
    git("worktree", "add", "--quiet", "--detach", join(temp, "linked"));
  },
  archive({ home, git, write }) {
    git("archive", `--output=${join(home, "old.tar")}`, "HEAD");
    write({ "src/a.ts": "the user's\n" });
  },
  output: ({ write }) =>
    write({
      "build/release.sh": "the user's\n",
      "tools/out/format.py": "the user's\n",
      "dist/index.js": "built\n",
      "coverage/index.html": "built\n",
      "target/classes/Main.class": "built\n",
    }),
};

export const STATE_NAMES = Object.keys(STATES);

export function worldIn(state: string): World {
  const world = makeWorld();
  STATES[state](world);
  return world;
}
