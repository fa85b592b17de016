import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { capture } from "../../scripts/src/process/capture.ts";
import { runShell } from "../../scripts/src/process/run-shell.ts";
import { scriptShell } from "../../scripts/src/process/script-shell.ts";
import { POLICY, setEnv } from "../gate/gate-rig.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { gitIn, makeRepo } from "../support/repo.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";

test("a check that makes a repository leaves the commit in progress alone", () => {
  const fixture = scratchDir({ "fixture.txt": "x" });
  const commands = { test: `cd "${fixture}" && git init -q && git add -A` };
  const repo = makeRepo({ [POLICY]: JSON.stringify({ commands }), "a.txt": "one" });
  const launcher = join(PLUGIN_ROOT, "scripts/wavegate.mjs");
  repo.write({ ".git/hooks/pre-commit": `#!/bin/sh\nnode "${launcher}" gate --only test\n` });
  chmodSync(join(repo.root, ".git/hooks/pre-commit"), 0o755);
  const worktree = join(scratchDir(), "linked");
  repo.git("worktree", "add", "--quiet", worktree);

  writeFiles(worktree, { "a.txt": "two" });
  gitIn(worktree, "commit", "--all", "--message", "Change");

  expect(gitIn(worktree, "show", "--name-only", "--format=")).toBe("a.txt");
  expect(repo.git("config", "core.bare")).toBe("false");
  expect(gitIn(fixture, "ls-files")).toBe("fixture.txt");
});

test("no way of starting a program passes on what ties git to a repository", async () => {
  const cwd = scratchDir();
  const local = gitIn(cwd, "rev-parse", "--local-env-vars").split("\n");
  // CI sets `safe.directory` through GIT_CONFIG_COUNT, which names no repository.
  for (const name of [...local, "GIT_AUTHOR_DATE", "GIT_SSH_COMMAND"]) setEnv(name, "leaked");
  const list = "env | grep =leaked | sort";

  const outputs = [
    (await runShell(list, { cwd, logFile: join(cwd, "log"), timeoutMs: 30_000 })).tail,
    (await capture("sh", ["-c", list], { cwd, env: { ...process.env } })).stdout.toString(),
    (await scriptShell(cwd)`sh -c ${list}`).stdout,
  ];

  for (const output of outputs) {
    expect(output.trim()).toBe("GIT_CONFIG_COUNT=leaked\nGIT_SSH_COMMAND=leaked");
  }
});
