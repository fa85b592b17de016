import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { handleCursor } from "../../scripts/src/editors/cursor/main.ts";
import { installCursor } from "../../scripts/src/editors/install/cursor.ts";
import { runProgram } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { scratchDir } from "../support/scratch.ts";
import { committedFiles, drive, sampleRepo, task } from "../support/session.ts";

const CHAT = "5d3f0c1e-0000-4000-8000-000000000001";
const IN_CURSOR = { CURSOR_AGENT: "1", CURSOR_CONVERSATION_ID: CHAT };

afterEach(() => vi.unstubAllEnvs());

/** The fields that Cursor's documentation gives every event. */
const payloadOf = (root: string, event: string, fields: object) => ({
  conversation_id: CHAT,
  generation_id: "5d3f0c1e-0000-4000-8000-000000000002",
  model: "some-model",
  hook_event_name: event,
  cursor_version: "3.0.0",
  workspace_roots: [root],
  user_email: null,
  transcript_path: null,
  ...fields,
});

function cursorIn(root: string) {
  vi.stubEnv("CLAUDE_PROJECT_DIR", root);
  const send = (event: string, fields: object) => handleCursor(payloadOf(root, event, fields));
  const tool = (tool_name: string, tool_input: unknown) =>
    send("preToolUse", { tool_name, tool_input, tool_use_id: "call-1", cwd: "" });

  return {
    send,
    tool,
    shell: (command: string, more = {}) => tool("Shell", { command, ...more }),
    write: (path: string) => tool("Write", { file_path: join(root, path), content: "" }),
    type: (prompt: string) => send("beforeSubmitPrompt", { prompt, attachments: [] }),
    stop: (status = "completed", loop_count = 0) => send("stop", { status, loop_count }),
  };
}

const ALLOWED = { permission: "allow" };
const refused = (reason: string) => ({
  permission: "deny",
  user_message: expect.stringContaining(reason),
  agent_message: expect.stringContaining(reason),
});

test("the commands in .cursor/hooks.json answer Cursor's payloads in Cursor's form", async () => {
  const repo = sampleRepo();
  await installCursor(repo.root, false);
  const { hooks } = JSON.parse(repo.read(".cursor/hooks.json"));

  const send = async (event: string, fields: object) => {
    const input = JSON.stringify(payloadOf(repo.root, event, fields));
    return (await runProgram("sh", ["-c", hooks[event][0].command], { cwd: repo.root, input }))
      .json;
  };

  expect(await send("sessionStart", { session_id: CHAT, is_background_agent: false })).toEqual({});
  const call = { tool_name: "Shell", tool_input: { command: "git push --force" }, cwd: repo.root };
  expect(await send("preToolUse", call)).toEqual(refused("git push --force"));
  for (const name of ["Shell", "Write", "Delete", "Task"]) {
    expect(name).toMatch(new RegExp(hooks.preToolUse[0].matcher));
  }
});

longTest(
  "in Cursor the coordinator does one task at a time, held to its paths and to the user's consent",
  async () => {
    const repo = sampleRepo({ enforcement: "strict" });
    const cursor = cursorIn(repo.root);
    const cli = drive(repo, IN_CURSOR);
    expect(await cursor.type("/session feature")).toEqual({ continue: true });

    await cli.ok(["session", "start", "--type", "feature"]);
    await cli.submit([task("a"), task("b")]);
    const own = `node ${join(process.env.WAVEGATE_PLUGIN_ROOT ?? "", "scripts", "wavegate.mjs")}`;
    expect(await cursor.shell(`${own} go`)).toEqual(refused("has not typed /go"));

    await cursor.type(
      "# /go - Approve the plan and run it in waves\n\nThe user has approved the plan.",
    );
    expect(await cursor.shell(`${own} go`)).toEqual(ALLOWED);

    const { tasks } = await cli.ok(["go"]);
    expect(tasks).toMatchObject([{ id: "a", agent: "coordinator" }]);

    expect(await cursor.write("src/a.txt")).toEqual(ALLOWED);
    symlinkSync(join(repo.root, "src", "a.txt"), join(repo.root, "link"));
    const outside = [
      () => cursor.write("src/b.txt"),
      () => cursor.tool("Write", JSON.stringify({ path: "src/b.txt" })),
      () => cursor.tool("Delete", { file_path: join(repo.root, "src/base.txt") }),
      () => cursor.tool("Delete", { file_path: "link" }),
      () => cursor.shell("echo x > b.txt", { working_directory: join(repo.root, "src") }),
    ];

    for (const attempt of outside) {
      expect(await attempt()).toEqual(refused("outside your paths (src/a.txt)"));
    }

    repo.git("clean", "-fq", "link");
    expect(await cursor.shell("echo x > a.txt", { cwd: "src" })).toEqual(ALLOWED);
    expect(await cursor.tool("Task", { prompt: tasks[0].prompt })).toEqual(
      refused("do the task yourself"),
    );
    expect(await cursor.tool("Task", { prompt: "Find the parser" })).toEqual(ALLOWED);
    expect(await cursor.send("sessionStart", { session_id: CHAT })).toEqual({
      additional_context: expect.stringContaining("You are the coordinator"),
    });

    expect(await cursor.stop("aborted")).toEqual({});
    const { followup_message } = await cursor.stop();
    expect(followup_message).toContain("A Wavegate step is due");

    // Cursor submits it as a prompt, which must give the model none of the user's freedom.
    await cursor.type(String(followup_message));
    expect(await cursor.write("src/b.txt")).toMatchObject({ permission: "deny" });
    expect(await cursor.stop("completed", 1)).toEqual({});

    await cursor.type("Add a note too, then go on");
    expect(await cursor.write("note.txt")).toEqual(ALLOWED);

    repo.write({ "note.txt": "note\n" });
    await cli.finish("a");
    await cursor.shell(`${own} next`);
    expect((await cli.next()).tasks).toMatchObject([{ id: "b" }]);
    expect(await cursor.write("other.txt")).toEqual(refused("outside your paths (src/b.txt)"));

    await cli.finish("b");
    expect(await cursor.shell("git commit -am done")).toEqual(refused("belongs to /close"));
    expect(await cursor.shell(`${own} close`)).toEqual(refused("has not typed /close"));

    await cursor.type("/close");
    expect(await cursor.shell(`${own} close`)).toEqual(ALLOWED);

    await cli.close();
    expect(committedFiles(repo)).toEqual(["note.txt", "src/a.txt", "src/b.txt"]);
  },
);

test("outside a repository, and for payloads with parts missing, every event still gets its answer", async () => {
  const cursor = cursorIn(scratchDir());
  expect(await cursor.shell("ls")).toEqual(ALLOWED);

  for (const input of [null, "not json", {}, { file_path: 7 }]) {
    expect(await cursor.tool("Write", input)).toEqual(ALLOWED);
  }

  expect(await cursor.tool("Shell", {})).toEqual(ALLOWED);
  expect(await cursor.send("beforeSubmitPrompt", {})).toEqual({ continue: true });
  expect(await cursor.stop()).toEqual({});
  expect(await cursor.send("afterAgentThought", { text: "" })).toEqual({});
});
