import { chmodSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { isAlive } from "../../scripts/src/process/alive.ts";
import { findProgram } from "../../scripts/src/process/find-program.ts";
import { PLUGIN_ROOT, runProgram } from "../support/cli.ts";
import { longTest, RUNS_LONG_TESTS } from "../support/long.ts";
import { gitIn, type Repo } from "../support/repo.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { committedFiles, drive, sampleRepo, task } from "../support/session.ts";
import { scriptedCoordinator } from "./support/coordinator.ts";
import { startHost } from "./support/host.ts";
import { bash, type Turn, write } from "./support/script.ts";

const RUNTIME = join(PLUGIN_ROOT, "test/node_modules/@anthropic-ai/sandbox-runtime/dist/cli.js");
const hasSandbox = ["bwrap", "socat", "rg"].every((name) => findProgram(name, PLUGIN_ROOT));
const sandboxTest = test.runIf(RUNS_LONG_TESTS && hasSandbox);
const LONG = { timeout: 400_000 };

/** Runs each command in a sandbox of its own, as Claude Code does. Its temp folder is missing. */
function sandboxed(repo: Repo, ...writable: string[]) {
  const home = scratchDir({
    "settings.json": JSON.stringify({
      network: { allowedDomains: [], deniedDomains: [] },
      filesystem: { denyRead: [], allowWrite: [repo.root, ...writable], denyWrite: [] },
    }),
  });
  const env = { HOME: home, CLAUDE_CODE_TMPDIR: join(home, "missing"), WAVEGATE_WAIT_SECONDS: "0" };

  return async (...args: string[]) => {
    const cli = [process.execPath, join(PLUGIN_ROOT, "scripts/wavegate.mjs"), ...args];
    const words = [RUNTIME, "--settings", join(home, "settings.json"), "--", ...cli];
    const run = await runProgram(process.execPath, words, { cwd: repo.root, env });
    expect(run.code, `${args.join(" ")}: ${run.stdout}${run.stderr}`).toBe(0);
    return { ...run.json, stderr: run.stderr };
  };
}

/** A repository whose tests note their start and their end. */
function slowSuite(between: string, settings = {}) {
  const notes = scratchDir({ log: "" });
  const command = `\`echo start >> ${notes}/log; ${between.replace("NOTES", notes)}; echo end >> ${notes}/log\``;
  const repo = sampleRepo({ "test-command": command, ...settings });
  return { repo, notes, log: () => readFileSync(join(notes, "log"), "utf8") };
}

sandboxTest("a session runs to its push with each command in the sandbox", LONG, async () => {
  const { repo, notes, log } = slowSuite("sleep 4");
  const remote = repo.addRemote();
  repo.git("switch", "--quiet", "--create", "topic");
  const cli = sandboxed(repo, notes, remote);

  const started = await cli("session", "start", "--type", "feature");
  expect(JSON.stringify(started)).not.toContain(".bashrc");
  const tasks = [task("a"), task("b", { isolate: true })];
  writeFiles(notes, { "plan.json": JSON.stringify({ goal: "Two files", tasks }) });
  await cli("plan", "submit", join(notes, "plan.json"));

  const step = await cli("go");
  expect(step).toMatchObject({ action: "dispatch", stderr: expect.stringContaining("waits") });
  for (const { id, cwd } of step.tasks) {
    writeFiles(cwd ?? repo.root, { [`src/${id}.txt`]: `${id}\n` });
    await cli("task", "report", id, "--status", "done");
  }

  expect(await cli("next")).toMatchObject({ action: "close" });
  expect(await cli("close")).toMatchObject({ action: "done" });
  expect(committedFiles(repo)).toEqual(["src/a.txt", "src/b.txt"]);
  expect(gitIn(remote, "rev-parse", "topic")).toBe(repo.git("rev-parse", "HEAD"));
  expect(repo.git("status", "--short")).toBe("");
  expect(repo.git("worktree", "list").split("\n")).toHaveLength(1);
  expect(log()).toMatch(/^(start\nend\n)+$/);
});

sandboxTest(
  "a sandboxed command leaves a worker outside its lock, and can end it",
  LONG,
  async () => {
    const { repo, notes, log } = slowSuite("echo $$ > NOTES/pid; sleep 300");
    const outside = drive(repo);
    const cli = sandboxed(repo, notes);
    await outside.ok(["session", "start", "--type", "feature"]);
    await outside.submit([task("a")]);

    expect(await cli("go")).toMatchObject({ action: "wait", on: "checks" });
    await vi.waitFor(() => expect(log()).toBe("start\n"), 60_000);
    await cli("session", "abandon");
    const pid = Number(readFileSync(join(notes, "pid"), "utf8"));
    await vi.waitFor(() => expect(isAlive(pid)).toBe(false), 60_000);
    expect(log()).toBe("start\n");
  },
);

longTest("the files that a running sandbox leaves in the project are no changes", async () => {
  const repo = sampleRepo();
  const session = drive(repo);
  await session.begin([task("a", { paths: ["src/a.txt", "src/.gitkeep"] })]);
  repo.write({ ".bashrc": "", ".claude/commands": "" });
  for (const path of [".bashrc", ".claude/commands"]) chmodSync(join(repo.root, path), 0o444);
  await session.finish("a", { "src/a.txt": "a\n", "src/.gitkeep": "" });

  expect(await session.next()).toMatchObject({ action: "close" });
  await session.close();
  expect(committedFiles(repo)).toEqual(["src/.gitkeep", "src/a.txt"]);
});

/** Changes files with a shell command and with a tool, wherever it was put. */
const worker = (id: string) => (turn: Turn) =>
  [
    bash("pwd"),
    bash("ls -l /proc/self/ns/pid"),
    bash(`echo ${id} > src/${id}.txt`),
    write(`${turn.history[0]?.text.trim()}/src/${id}.md`, id),
  ][turn.index] ?? "done";

sandboxTest(
  "the real client runs a session with an isolated task in its sandbox",
  LONG,
  async () => {
    const sandbox = { enabled: true, failIfUnavailable: true, allowUnsandboxedCommands: false };
    const repo = sampleRepo({}, { ".claude/settings.json": JSON.stringify({ sandbox }) });
    const tasks = [
      task("a", { paths: ["src/a.*"] }),
      task("b", { paths: ["src/b.*"], isolate: true }),
    ];
    const main = scriptedCoordinator({ goal: "Two files", tasks });
    const host = await startHost({
      cwd: repo.root,
      pluginDir: PLUGIN_ROOT,
      scripts: { main, "task=a]": worker("a"), "task=b]": worker("b") },
    });

    await host.say("/wavegate:session");
    const go = await host.say("/go");
    const results = ["task=a]", "task=b]"].map((script) => host.model.resultsOf(script));
    expect(results.flat().filter(({ isError }) => isError)).toEqual([]);
    for (const [, { text }] of results)
      expect(text).not.toContain(readlinkSync("/proc/self/ns/pid"));
    expect(go.text).toContain("2 tasks passed");

    await host.say("/close");
    expect(committedFiles(repo)).toEqual(["src/a.md", "src/a.txt", "src/b.md", "src/b.txt"]);
  },
);
