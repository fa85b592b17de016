import { appendFileSync, existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { jsonLines, planOf } from "../autopilot/support.ts";
import { PLUGIN_ROOT, wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { committedFiles, localIssues, sampleRepo, task } from "../support/session.ts";
import { claudeBinary } from "./support/binary.ts";
import { codexBinary, startCodex } from "./support/codex.ts";
import { addFile, exec } from "./support/codex-model.ts";
import { startHost } from "./support/host.ts";
import { bash, call, jsonOf, read, type Turn, write } from "./support/script.ts";

const PATH = [dirname(claudeBinary()), dirname(codexBinary()), process.env.PATH].join(delimiter);
const reply = (...tasks: object[]) => `The plan:\n\n\`\`\`yaml\n${planOf(...tasks)}\n\`\`\``;
const briefOf = ({ prompt }: Turn) => /do what it says: (.+)/.exec(prompt)?.[1] ?? "";
const reportCommand = ({ history }: Turn) =>
  /node \S+ task report .*--status done/.exec(history[0].text)?.[0] ?? "";
const status = (word: string, more = {}) => ({
  status: word,
  note: "",
  paths: [],
  report: "",
  ...more,
});

longTest(
  "with Claude Code, a run fails, replans and passes, under the hooks and with the least permissions",
  async () => {
    const repo = sampleRepo({ review: "wave", enforcement: "strict" });
    const at = (path: string) => join(repo.root, path);
    const check = "sh -c 'grep -q b src/b.txt'";
    const host = await startHost({
      cwd: repo.root,
      scripts: {
        "stage=planner": [bash("echo x > src/planner.txt"), reply(task("a"))],
        "[wavegate stage=revision]": [
          reply(task("b", { replaces: ["a"], isolate: true, accept: [{ run: check }] })),
        ],
        "task=a]": [
          write(at("src/elsewhere.txt"), "x"),
          call(
            "StructuredOutput",
            status("blocked", { note: "Wrong file.", paths: ["src/b.txt"] }),
          ),
        ],
        "task=b]": [
          (turn) => [read(briefOf(turn)), write("src/b.txt", "b\n".repeat(30))],
          [bash(check), bash("sh -c 'echo not approved'")],
          (turn) => bash(reportCommand(turn)),
        ],
        "task=review.1]": [
          (turn) => write(briefOf(turn).replace("briefs", "reports"), '{"findings": []}'),
          call("StructuredOutput", status("done")),
        ],
      },
    });

    const flags = [
      "--planner",
      "claude:opus",
      "--actor",
      "claude:sonnet",
      "--critic=claude:haiku",
      "--max-cost=5",
    ];

    const env = { ...host.env, PATH, CLAUDECODE: "1" };
    const { code, json, stderr } = await wavegate(["run", "Add a file", ...flags], {
      cwd: repo.root,
      env,
    });
    const { model } = host;
    model.rethrow();

    expect(json, stderr).toMatchObject({ result: "pass", cycles: 2 });
    expect(code).toBe(0);
    expect(committedFiles(repo)).toEqual(["src/b.txt"]);
    expect([repo.git("status", "--short"), localIssues(repo)]).toEqual(["", []]);
    expect(model.turnsOf("[wavegate stage=revision]")[0].prompt).toContain(
      "It asked to write: src/b.txt",
    );

    expect(model.turnsOf("stage=planner")[0].tools).not.toContain("Write");
    expect(model.resultsOf("stage=planner")).toMatchObject([{ isError: true }]);
    expect(model.resultsOf("task=a]")[0].text).toContain("outside your paths");
    expect(model.resultsOf("task=b]").map(({ isError }) => isError)).toEqual([
      false,
      false,
      false,
      true,
      false,
    ]);

    const models = ["stage=planner", "task=b]", "task=review.1]"].map(
      (script) => model.turnsOf(script)[0].model,
    );
    expect(models.join()).toMatch(/opus.*sonnet.*haiku/);

    // Each reply of the scripted model costs 1,050 tokens.
    expect(json.usage.tokens).toBe(model.turns.length * 1050);
    expect(json.usage.cost_usd).toBeGreaterThan(0);
    expect(jsonLines(repo.read(".orchestrator/metrics/sessions.jsonl"))[0].usage).toEqual(
      json.usage,
    );
  },
  300_000,
);

longTest(
  "with Codex, a run fails, replans and passes, and only the actor's sandbox can write",
  async () => {
    const repo = sampleRepo({ review: "wave" });
    const { model, env } = await startCodex({
      cwd: repo.root,
      scripts: {
        "stage=planner": [addFile("src/planner.txt", "x"), reply(task("a"))],
        "[wavegate stage=revision]": [reply(task("b", { replaces: ["a"] }))],
        "task=a]": ["It is written.\n\nSTATUS: done"],
        "task=b]": [
          (turn) => [exec(`cat ${briefOf(turn)}`), addFile("src/b.txt", "b\n".repeat(30))],
          (turn) => exec(reportCommand(turn)),
        ],
        "task=review.1]": [
          addFile("src/b.txt", "x"),
          JSON.stringify(status("done", { report: '{"findings": []}' })),
        ],
      },
    });

    const { json, stderr } = await wavegate(["run", "Add a file", "--runner=codex"], {
      cwd: repo.root,
      env: { ...env, PATH },
    });
    model.rethrow();

    expect(json, stderr).toMatchObject({
      result: "pass",
      cycles: 2,
      usage: { tokens: model.turns.length * 1050, cost_usd: null },
    });
    expect(model.turnsOf("[wavegate stage=revision]")[0].prompt).toContain(
      "Acceptance failed: test -f src/a.txt",
    );
    expect([committedFiles(repo), repo.git("status", "--short"), repo.read("src/b.txt")]).toEqual([
      ["src/b.txt"],
      "",
      "b\n".repeat(30),
    ]);
  },
);

longTest(
  "an API error, which Claude Code calls a success, ends the run and fails no task",
  async () => {
    const repo = sampleRepo({}, { "plan.json": planOf(task("a")) });
    const refuse = () => Promise.reject(new Error("Credit balance is too low"));
    const host = await startHost({ cwd: repo.root, scripts: { main: refuse } });
    const { code, json } = await wavegate(["run", "--plan", "plan.json"], {
      cwd: repo.root,
      env: { ...host.env, PATH },
    });

    expect(json).toMatchObject({
      result: "terminated",
      reason: "runner-failed",
      evidence: { tasks: [{ status: "offered" }] },
    });
    expect(json.detail).toContain("Credit balance is too low");
    expect(code).toBe(2);
  },
);

test("/autopilot starts a detached run with no prompt", async () => {
  const repo = sampleRepo();
  const host = await startHost({
    cwd: repo.root,
    pluginDir: PLUGIN_ROOT,
    env: { PATH },
    scripts: {
      main: [
        ({ prompt }) =>
          bash(`${/`(node "[^`]+)`/.exec(prompt)?.[1]} autopilot --detach --max-sessions=2`),
      ],
    },
  });

  const { denials } = await host.say("/autopilot --max-sessions=2");
  expect(denials).toEqual([]);

  const { autopilot_run_id } = jsonOf(host.model.resultsOf("main")[0]);
  const { json } = await wavegate(["autopilot", "status", "--wait"], { cwd: repo.root });
  expect(json).toMatchObject({
    autopilot_run_id,
    status: "ended",
    limits: { max_sessions: 2 },
    results: [],
  });
});

longTest(
  "Claude Code may run each part of a check, and starts none of the user's MCP servers",
  async () => {
    const files = { "plan.json": planOf(task("a")), "build.sh": "true\n", "check.sh": "true\n" };
    const repo = sampleRepo({ "test-command": "`sh build.sh && sh check.sh`" }, files);
    const commands = ["sh build.sh && sh check.sh", "sh check.sh", "sh check.sh && sh other.sh"];
    const host = await startHost({
      cwd: repo.root,
      scripts: {
        "task=a]": [
          write("src/a.txt", "a\n"),
          ...commands.map((command) => bash(command)),
          call("StructuredOutput", status("done")),
        ],
      },
    });
    const started = join(host.home, "started");
    const server = { command: "touch", args: [started] };
    writeFiles(host.home, {
      ".claude/.claude.json": JSON.stringify({ mcpServers: { own: server } }),
    });
    await host.say("Hello");
    await vi.waitFor(() => rmSync(started), 30_000);

    const { json, stderr } = await wavegate(["run", "--plan", "plan.json"], {
      cwd: repo.root,
      env: { ...host.env, PATH },
    });
    expect(json, stderr).toMatchObject({ result: "pass" });
    const denied = host.model.resultsOf("task=a]").map(({ isError }) => isError);
    expect(denied.slice(1, 4)).toEqual([false, false, true]);
    expect(existsSync(started)).toBe(false);
  },
);

longTest("Codex runs vitest in a worktree, whose packages lie outside its sandbox", async () => {
  const repo = sampleRepo(
    {},
    {
      ".gitignore": "node_modules\n",
      "package.json": '{"type":"module"}',
      "plan.json": planOf(task("a", { isolate: true })),
      "vitest.config.js": "export default {};\n",
      "a.test.js": 'import { test } from "vitest";\ntest("runs", () => {});\n',
    },
  );
  const modules = join(repo.root, "node_modules");
  for (const cache of [".vite", ".vite-temp"]) mkdirSync(join(modules, cache), { recursive: true });
  symlinkSync(join(PLUGIN_ROOT, "node_modules/vitest"), join(modules, "vitest"), "junction");
  const { model, env } = await startCodex({
    cwd: repo.root,
    scripts: {
      "task=a]": [
        addFile("src/a.txt", "a"),
        exec(`pwd; touch ${modules}/.vite-temp/x; node node_modules/vitest/vitest.mjs run`),
        "STATUS: done",
      ],
    },
  });
  // Codex may write anywhere in the temp folders, where this repository is.
  const config = "\n[sandbox_workspace_write]\nexclude_slash_tmp = true\n";
  appendFileSync(join(`${env.CODEX_HOME}`, "config.toml"), config);

  const { json, stderr } = await wavegate(["run", "--plan", "plan.json", "--runner=codex"], {
    cwd: repo.root,
    env: { ...env, PATH, TMPDIR: scratchDir() },
  });
  expect(json, json.detail ?? stderr).toMatchObject({ result: "pass" });
  expect(model.resultsOf("task=a]")[1].text).toMatch(/Read-only file system.*1 passed/s);
});
