import { execSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { listSnapshots } from "../../scripts/src/session/snapshots/snapshots.ts";
import { markerLine } from "../../scripts/src/session/steps/marker.ts";
import { ensureStateDir } from "../../scripts/src/store/layout.ts";
import { running } from "../session/close/rig.ts";
import { wavegate } from "../support/cli.ts";
import { cleanEnv } from "../support/env.ts";
import { hookClient } from "../support/hook.ts";
import { longTest } from "../support/long.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { sampleRepo, task } from "../support/session.ts";
import { decisions, hooksIn, project } from "./support.ts";

function dirtyRepo() {
  const repo = makeRepo({
    ".gitignore": ".env\ndist\n",
    "a.ts": "a\n",
    "b.ts": "b\n",
    ".env.test": "A=1\n",
  });
  repo.write({ "a.ts": "the user's\n", ".env": "KEY=real\n", "dist/out.js": "" });
  return repo;
}

describe("after a denial", () => {
  test("the same command is put to the user once they have spoken, with a way back that works", async () => {
    const repo = dirtyRepo();
    const hooks = hooksIn(repo.root);
    const command = "git reset --hard && rm .env";
    expect(await hooks.bash(command)).toEqual({
      decision: "deny",
      reason: expect.stringMatching(/lose .* a\.ts/),
    });
    await hooks.send("UserPromptSubmit", { prompt: "yes", source: "loop_wakeup" });
    expect((await hooks.bash(command)).decision).toBe("deny");

    await hooks.type("yes, throw it away");
    expect((await hooks.bash("git checkout .")).decision).toBe("deny");
    const { decision, reason } = await hooks.bash(command);
    expect(decision).toBe("ask");
    expect((await hooks.bash(command)).decision).toBe("deny");

    repo.write({ "a.ts": "a\n", ".env": "" });
    execSync(/The way back: (.+)/.exec(reason)?.[1] ?? "", { env: cleanEnv(), stdio: "pipe" });
    expect([repo.read("a.ts"), repo.read(".env")]).toEqual(["the user's\n", "KEY=real\n"]);
  });

  test("an answered question counts as speaking, and an agent still gets no allowance", async () => {
    const hooks = hooksIn(project());
    const cases = { "git push --force": "ask", "wavegate guard allow-once git-push-force": "deny" };
    await decisions(cases, hooks.bash);
    await hooks.send("PostToolUse", { tool_name: "AskUserQuestion" });
    expect(await decisions(cases, hooks.bash)).toEqual(cases);
  });

  test("an allowance that is bound to a command passes no other", async () => {
    const { root } = makeRepo();
    const { bash } = hooksIn(root, { HOME: "/home/dev" });
    await wavegate(["guard", "allow-once", "recursive-delete", "--command", "rm -rf ~/old"], {
      cwd: root,
    });
    const found = [];
    for (const path of ["~/code", "~/old ~/code", "~/old", "~/old"])
      found.push((await bash(`rm -rf ${path}`)).decision);
    expect(found).toEqual(["deny", "deny", "none", "deny"]);
  });
});

test("what the conversation wrote itself it may replace, but not what it wrote into", async () => {
  const repo = dirtyRepo();
  ensureStateDir(repo.root);
  const hooks = hooksIn(repo.root);
  for (const path of ["a.ts", "b.ts", "probe-1.py", ".env.test", ".env.local"]) {
    expect((await hooks.write(path)).decision).toBe("none");
    repo.write({ [path]: "the agent was here\n" });
  }

  const cases = {
    "echo x > b.ts": "none",
    "rm probe-*.py": "none",
    "echo B=2 >> .env.test": "none",
    "echo x > a.ts": "deny",
    "echo x > .env.local": "deny",
  };
  expect(await decisions(cases, hooks.bash)).toEqual(cases);
  expect((await hooksIn(repo.root, {}, "another").bash("echo x > b.ts")).decision).toBe("deny");
});

test("the usual path starts no git", async () => {
  const repo = dirtyRepo();
  const bin = scratchDir({ git: '#!/bin/sh\necho "$@" >> "$0.log"\nexit 128\n' });
  chmodSync(join(bin, "git"), 0o755);
  const { bash } = hooksIn(repo.root, { PATH: bin + delimiter + process.env.PATH });
  const usual =
    "git status && rm -rf dist node_modules *.log && npm test > new.txt; sed -i s/a/b/ a.ts; echo >> a.ts; cp a.ts b.ts";
  expect([(await bash(usual)).decision, existsSync(join(bin, "git.log"))]).toEqual(["none", false]);

  // Where git cannot answer, the rule stands.
  expect((await bash("git restore b.ts")).decision).toBe("deny");
  expect(readFileSync(join(bin, "git.log"), "utf8")).toContain("status");
});

describe("an edit that lowers the guard", () => {
  const CONFIG = "# Shop\n\n## Session Config\n\nenforcement: strict\nwaves: 3\n";

  test("by a file tool is put to the user, and no other edit is", async () => {
    const root = project({}, { "CLAUDE.md": "# Notes\n", "AGENTS.md": CONFIG });
    const { tool } = hooksIn(root);
    const edit = (change: string) => {
      const [old_string, new_string] = change.split(" => ");
      return tool("Edit", { file_path: `${root}/AGENTS.md`, old_string, new_string });
    };
    const edits = {
      "waves: 3 => allow-destructive-ops: true": "ask",
      "strict => warn": "ask",
      "## Session Config => ## Old notes": "ask",
      "waves: 3 => enforcement-gates:\n  command-guard: false": "ask",
      "waves: 3 => waves: 5": "none",
      "# Shop => # Shop\nNever set allow-destructive-ops: true.": "none",
    };
    expect(await decisions(edits, edit)).toEqual(edits);

    const write = (path: string, content: string) =>
      tool("Write", { file_path: `${root}/${path}`, content });
    expect((await write("CLAUDE.md", "## Session Config\n\nwaves: 2\n")).reason).toContain(
      "lowers enforcement to warn",
    );
    expect((await write(".claude/settings.json", '{"disableAllHooks":true}')).decision).toBe("ask");
    expect((await write(".claude/settings.json", '{"model":"opus"}')).decision).toBe("none");
  });

  test("by the shell is put to the user, also where it cannot be read beforehand", async () => {
    const { bash } = hooksIn(project({}, { "CLAUDE.md": CONFIG, "loose.md": "Nothing.\n" }));
    const cases = {
      "echo 'allow-destructive-ops: true' >> CLAUDE.md": "ask",
      "sed -i s/strict/off/ CLAUDE.md": "ask",
      "sed -i 5d CLAUDE.md": "ask",
      "cp loose.md CLAUDE.md": "ask",
      "mv CLAUDE.md old.md": "ask",
      "./generate >> CLAUDE.md": "ask",
      "claude plugin disable wavegate@wavegate": "ask",
      "cat >> CLAUDE.md <<EOF\n\n## Style\nUse tabs.\nEOF": "none",
      "cp CLAUDE.md copy.md": "none",
    };
    expect(await decisions(cases, bash)).toEqual(cases);
  });
});

describe("a task's agent", () => {
  async function atWork() {
    const repo = sampleRepo(
      { enforcement: "strict" },
      { "src/a.txt": "a\n", "src/b.txt": "b\n", "lib/mine.txt": "old\n", "docs/mine.txt": "old\n" },
    );
    repo.write({
      "lib/mine.txt": "the user's\n",
      "docs/mine.txt": "the user's\n",
      "notes.txt": "the user's\n",
    });
    const session = await running(repo, [task("a", { paths: ["src/a.txt", "lib/**"] }), task("b")]);
    const agent = await hookClient(repo.root).launch(markerLine(session.id, "a"));
    return { repo, agent };
  }

  longTest("may discard its own changes after a snapshot, and nobody else's", async () => {
    const { repo, agent } = await atWork();
    repo.write({ "src/a.txt": "wrong\n", "src/b.txt": "b's work\n", "lib/try/new.txt": "new\n" });
    const cases = {
      "git restore src/a.txt": "none",
      "git checkout -- src/a.txt": "none",
      "git show HEAD:src/a.txt > src/a.txt": "none",
      "rm -rf lib/try": "none",
      "echo x > src/a.txt": "none",
      "git restore lib/mine.txt": "deny",
      "echo x > lib/mine.txt": "deny",
      "git restore src/b.txt": "deny",
      "git checkout .": "deny",
      "git reset --hard": "deny",
    };
    expect(await decisions(cases, agent.bash)).toEqual(cases);

    const kept = (await listSnapshots(repo.root)).filter(({ name }) =>
      name.endsWith("before-discard"),
    );
    expect(kept.map(({ ref }) => repo.git("show", `${ref}:src/a.txt`))).toEqual(
      Array(4).fill("wrong"),
    );
  });

  test("can undo its stray writes, and is told how where the file was the user's", async () => {
    const { repo, agent } = await atWork();
    repo.write({ "src/base.txt": "stray\n", "stray.txt": "stray\n", "docs/mine.txt": "stray\n" });
    const cases = { "git checkout src/base.txt && rm stray.txt": "none", "rm notes.txt": "deny" };
    expect(await decisions(cases, agent.bash)).toEqual(cases);

    const edit = (new_string: string) =>
      agent.tool("Edit", {
        file_path: `${repo.root}/src/base.txt`,
        old_string: "stray",
        new_string,
      });
    expect([(await edit("base")).decision, (await edit("other")).decision]).toEqual([
      "none",
      "deny",
    ]);

    const { decision, reason } = await agent.bash("git restore docs/mine.txt");
    const undo = /since your task began: (.+?mine\.txt)/.exec(reason)?.[1] ?? "";
    expect([decision, (await agent.bash(undo)).decision]).toEqual(["deny", "none"]);
    expect(repo.git("show", `${/--source=(\w+)/.exec(undo)?.[1]}:docs/mine.txt`)).toBe(
      "the user's",
    );
  });
});
