import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { cleanEnv } from "./env.ts";
import { type Files, scratchDir, writeFiles } from "./scratch.ts";

export function gitIn(cwd: string, ...args: string[]) {
  return execFileSync("git", args, {
    cwd,
    env: cleanEnv(),
    encoding: "utf8",
    stdio: "pipe",
  }).trimEnd();
}

export type Repo = ReturnType<typeof makeRepo>;

/** A real repository on `main`. With files, they are its first commit. */
export function makeRepo(files: Files = { "README.md": "# Sample\n" }) {
  const root = scratchDir(files);
  const git = (...args: string[]) => gitIn(root, ...args);

  const commit = (message = "Change") => {
    git("add", "--all");
    git("commit", "--quiet", "--message", message);
    return git("rev-parse", "HEAD");
  };

  git("init", "--quiet", "--initial-branch=main");
  appendFileSync(
    join(root, ".git", "config"),
    "[user]\n\tname = Test\n\temail = test@example.com\n",
  );
  if (Object.keys(files).length > 0) commit("First commit");

  return {
    root,
    git,
    commit,
    write: (more: Files) => writeFiles(root, more),
    read: (path: string) => readFileSync(join(root, path), "utf8"),
    has: (path: string) => existsSync(join(root, path)),
    /** Adds a bare `origin` that holds `main`, and returns its folder. */
    addRemote() {
      const remote = scratchDir();
      gitIn(remote, "init", "--quiet", "--bare", "--initial-branch=main");
      git("remote", "add", "origin", remote);
      git("push", "--quiet", "--set-upstream", "origin", "main");
      return remote;
    },
  };
}
