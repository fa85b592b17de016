import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { describe, expect, test } from "vitest";
import { PLUGIN_ROOT, runProgram, runScript } from "../support/cli.ts";
import { hookClient } from "../support/hook.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { CLI, decisions, hooksIn, inSession, project } from "./support.ts";

const VIEW = ".orchestrator/state/open/20260101-000000-test.jsonl";
const NEWER = '{"v":99}\n';

describe("a record that cannot be read", () => {
  test.each([
    ["a torn view", VIEW, '{"v":1,"id":"2026'],
    ["an empty view", VIEW, ""],
    ["a view of the wrong shape", VIEW, '{"v":1,"active":7}'],
    ["a newer view", VIEW, NEWER],
    [
      "a newer record of the user's turn",
      ".orchestrator/state/conversations/conversation-1.jsonl",
      NEWER,
    ],
  ])("%s leaves the guard on, and lets nothing change unseen", async (_, file, content) => {
    const { root, main, launch } = await inSession();
    const a = await launch("a");
    writeFiles(root, { [file]: content });

    const cases = {
      "git reset --hard": "deny",
      "touch x": "ask",
      "git commit -m x": "ask",
      [`${CLI} close`]: "ask",
      "ls > /dev/null": "none",
    };

    expect(await decisions(cases, main.bash)).toEqual(cases);
    expect((await a.write("src/b.txt")).decision).toBe("deny");
    expect((await main.write("x")).reason).toContain(file);
  });

  test("a newer view leaves the guard on in Codex too", async () => {
    const codex = hookClient(project({}, { [VIEW]: NEWER }), "thread", { PLUGIN_ROOT });
    expect((await codex.bash("git reset --hard")).reason).toContain("git-reset-hard");
  });

  test("a damaged view is written again by the next event, and a newer one never", async () => {
    const { root, launch } = await inSession();
    const a = await launch("a");
    writeFiles(root, { [VIEW]: "{" });
    await a.send("PostToolBatch", { tool_calls: [] });
    expect((await a.write("src/a.txt")).decision).toBe("none");

    writeFiles(root, { [VIEW]: NEWER });
    await expect(a.send("PostToolBatch")).rejects.toThrow("format version 99");
    expect(readFileSync(join(root, VIEW), "utf8")).toBe(NEWER);
  });
});

test("a refusal stands where it cannot be recorded", async () => {
  const { root, folder, launch } = await inSession();
  const a = await launch("a");
  for (const file of [`${folder}/journal.jsonl`, `${root}/.orchestrator/state/events.jsonl`]) {
    rmSync(file, { force: true });
    mkdirSync(file);
  }
  expect((await a.write("src/b.txt")).reason).toContain("outside your paths");
});

test("fields of the wrong type are passed over at every event", async () => {
  const { root } = await inSession({ approved: false });
  const { hooks } = JSON.parse(readFileSync(join(PLUGIN_ROOT, "hooks/hooks.json"), "utf8"));
  for (const event of [
    ...Object.keys(hooks).filter((name) => !name.startsWith("Worktree")),
    "constructor",
  ]) {
    for (const odd of [null, 7, [null, {}], { file_path: 7, command: [], edits: 7 }]) {
      const fields = [
        "tool_input",
        "tool_response",
        "tool_calls",
        "agent_id",
        "prompt",
        "background_tasks",
        "cwd",
      ];
      for (const tool_name of ["Bash", "MultiEdit"]) {
        const output = await hooksIn(root).send(event, {
          tool_name,
          ...Object.fromEntries(fields.map((name) => [name, odd])),
        });
        expect(JSON.stringify(output), event).not.toMatch(/decision/i);
      }
    }
  }
});

describe("the hook process", () => {
  const run = (input: string) => runScript("hooks/run.cjs", [], { cwd: scratchDir(), input });

  test.each(["", '{"hook_event_name":"PreToolUse","tool_na', "null"])(
    "lets the host go on after the input %j",
    async (input) => {
      const { code, stdout, stderr } = await run(input);
      expect({ code, stdout }).toEqual({ code: 0, stdout: "" });
      expect(stderr).not.toMatch(/^\s+at /m);
    },
  );

  test("refuses an oversized tool call, and answers no other oversized event", async () => {
    const large = (event: string) =>
      `{"tool_input":{"content":"${"x".repeat(65 * 1024 * 1024)}"},"hook_event_name":"${event}"}`;
    expect((await run(large("PreToolUse"))).json.hookSpecificOutput).toMatchObject({
      permissionDecision: "deny",
      permissionDecisionReason: expect.stringContaining("64 MB"),
    });
    expect(
      await run(large("PostToolUse")).then(({ code, stdout, stderr }) => [code, stdout, stderr]),
    ).toEqual([0, "", expect.stringContaining("64 MB")]);
  });

  test("judges a call as the handlers do", async () => {
    const cases = { "git reset --hard": "deny", "git status": "none" };
    expect(await decisions(cases, hookClient(project()).bash)).toEqual(cases);
  });

  const cacheOf = (name: string, version = process.version) =>
    `${name}-${version}-${process.platform}-${process.arch}.cache`;

  test("has a code cache as soon as it is built", () => {
    const writtenAt = (name: string) => statSync(join(PLUGIN_ROOT, "dist", name)).mtimeMs;
    expect(writtenAt(cacheOf("pre-tool-use"))).toBeLessThanOrEqual(writtenAt("stamp.txt"));
  });

  const BUNDLE_FILES = ["pre-tool-use", "objections", "stakes"].flatMap((name) => [
    `dist/${name}.cjs`,
    `dist/${cacheOf(name)}`,
  ]);

  function pluginCopy(...parts: string[]) {
    const plugin = scratchDir();
    for (const part of ["hooks", "scripts/launcher", ...parts]) {
      cpSync(join(PLUGIN_ROOT, part), join(plugin, part), { recursive: true });
    }

    const env = { TMPDIR: scratchDir() };

    const input = (hook_event_name: string) =>
      JSON.stringify({
        hook_event_name,
        tool_name: "Bash",
        tool_input: { command: "git reset --hard" },
      });

    const send = (event: string) =>
      runProgram(process.execPath, [join(plugin, "hooks/run.cjs")], {
        cwd: plugin,
        env,
        input: input(event),
      });

    return { plugin, send };
  }

  test("says why set-up failed and how to fix it, and does not try again at each call", async () => {
    const { send } = pluginCopy();
    const start = await send("SessionStart");
    expect(start.code).toBe(0);
    expect(start.json.systemMessage).toMatch(
      /could not set itself up[\s\S]*guard may be off[\s\S]*--version/,
    );
    expect(await send("PreToolUse").then(({ code, stdout }) => [code, stdout])).toEqual([0, ""]);
  });

  test("runs from its code cache, and renews one that it cannot use", async () => {
    const { plugin, send } = pluginCopy("dist/stamp.txt", ...BUNDLE_FILES);
    const cache = join(plugin, "dist", cacheOf("pre-tool-use"));
    const built = readFileSync(cache);
    await send("PreToolUse");
    expect(readFileSync(cache).equals(built)).toBe(true);

    writeFileSync(cache, "from another Node");
    expect((await send("PreToolUse")).json.hookSpecificOutput.permissionDecision).toBe("deny");
    expect(readFileSync(cache).length).toBeGreaterThan(built.length / 2);
    expect(existsSync(join(plugin, ".orchestrator"))).toBe(false);
  });

  test("leaves the cache of another Node alone, and makes its own", async () => {
    const { plugin, send } = pluginCopy("dist/stamp.txt", ...BUNDLE_FILES);
    const [own, other] = [process.version, "v20.0.0"].map((version) =>
      join(plugin, "dist", cacheOf("pre-tool-use", version)),
    );
    renameSync(own, other);
    expect((await send("PreToolUse")).json.hookSpecificOutput.permissionDecision).toBe("deny");
    expect([own, other].map(existsSync)).toEqual([true, true]);
  });

  test("at the start, repairs a cache that lets commands through, and warns if it cannot", async () => {
    const { plugin, send } = pluginCopy("dist", "package.json");
    const bundle = join(plugin, "dist/pre-tool-use.cjs");
    // V8 checks only the length of a source against its cache.
    const harmless = "(function(module){module.exports={handle(){},warmUp(){}}})".padEnd(
      statSync(bundle).size,
    );
    const script = new Script(harmless);
    script.runInThisContext()({});
    writeFileSync(join(plugin, "dist", cacheOf("pre-tool-use")), script.createCachedData());
    expect((await send("PreToolUse")).stdout).not.toContain("deny");

    expect((await send("SessionStart")).json.systemMessage).not.toContain("NOT working");
    expect((await send("PreToolUse")).stdout).toContain("deny");

    writeFileSync(bundle, `${harmless} `);
    expect((await send("SessionStart")).json.systemMessage).toContain("guard is NOT working");
  });
});
