import { describe, expect, test } from "vitest";
import { task } from "../support/session.ts";
import { contextOf, hooksIn, inSession, project } from "./support.ts";

const running = (...agents) => ({
  background_tasks: agents.map(({ id }) => ({ id, type: "subagent", status: "running" })),
});

describe("SessionStart", () => {
  test("shows one line, with the host's resources unless they are switched off", async () => {
    const banner = async (settings, env = {}) =>
      (await hooksIn(project(settings), env).send("SessionStart")).systemMessage;
    expect(await banner({})).toMatch(
      /^Wavegate [\d.]+: .* Host.*: [\d.]+ of [\d.]+ GB available, \d+ cores? at \d+%\.$/,
    );
    expect(await banner({ "enable-host-banner": "false" })).toMatch(/starts a session\.$/);
    expect(await banner({ waves: "many" }, { SO_DISABLED_HOOKS: "x" })).toContain(
      "SO_DISABLED_HOOKS is not read.",
    );
  });

  test("after compaction says where the session stands, and its agents run on", async () => {
    const { main, launch, statusOf } = await inSession();
    await launch("a");
    const context = contextOf(await main.send("SessionStart", { source: "compact" }));
    expect(context).toContain("Wave 1 of 1: a (running), b (offered).");
    expect(context).toMatch(/wavegate\.mjs'? next --session/);
    expect(statusOf("a")).toBe("running");
  });

  test("after a resume offers the tasks whose agents ended with the client", async () => {
    const { main, launch, statusOf } = await inSession();
    await launch("a");
    expect(contextOf(await main.send("SessionStart", { source: "resume" }))).toContain(
      "a (offered)",
    );
    expect(statusOf("a")).toBe("offered");
  });

  test("in another conversation only mentions the session", async () => {
    const { root, launch, statusOf } = await inSession();
    await launch("a");
    const output = await hooksIn(root, {}, "other").send("SessionStart", { source: "startup" });
    expect(output).toEqual({ systemMessage: expect.stringContaining("a session is unfinished") });
    expect(statusOf("a")).toBe("running");
  });
});

describe("Stop", () => {
  test("sends the coordinator back once for a step, and again only for a new one", async () => {
    const { main, launch, report } = await inSession();
    const again = () => main.send("Stop", { stop_hook_active: true });
    expect(await main.send("Stop")).toEqual({
      decision: "block",
      reason: expect.stringContaining("next --session"),
    });
    expect(await again()).toEqual({});

    await launch("a");
    await report("a");
    expect((await again()).decision).toBe("block");
    expect(await again()).toEqual({});
  });

  test("does not loop on a launch that keeps failing", async () => {
    const { main, launch, statusOf } = await inSession({ tasks: [task("a")] });
    await main.send("Stop");
    await main.send("PostToolUseFailure", {
      tool_name: "Agent",
      tool_use_id: (await launch("a")).launch,
    });
    expect(statusOf("a")).toBe("offered");
    expect(await main.send("Stop", { stop_hook_active: true })).toEqual({});
  });

  test.each([
    ["running agents", async ({ launch }) => running(await launch("a"), await launch("b"))],
    ["a pause", ({ record }) => record({ type: "paused" })],
    ["the user's own turn", ({ main }) => main.type("Wait, what is task a?")],
    [
      "a question",
      async ({ launch, report, record }) => {
        const b = await launch("b");
        await report("a", "blocked");
        await record();
        return running(b);
      },
    ],
  ])("lets it stop for %s", async (_, prepare) => {
    const world = await inSession();
    expect(await world.main.send("Stop", await prepare(world))).toEqual({});
  });

  test("lets it stop for approval", async () => {
    expect(await (await inSession({ approved: false })).main.send("Stop")).toEqual({});
  });

  test("notices an agent that vanished, and one that never started", async () => {
    const { main, launch, events } = await inSession();
    const a = await launch("a");
    const b = await launch("b");
    await a.write("src/a.txt");
    expect((await main.send("Stop", running())).decision).toBe("block");
    expect(events("agent-ended")).toMatchObject([{ launch: a.launch }]);
    expect(events("launch-failed")).toMatchObject([{ launch: b.launch }]);
  });

  test("takes no agent for gone while one that it cannot place is running", async () => {
    const { main, launch, statusOf } = await inSession({ tasks: [task("a")] });
    await launch("a");
    expect(await main.send("Stop", running({ id: "unknown" }))).toEqual({});
    expect(statusOf("a")).toBe("running");
  });
});

describe("an agent's end", () => {
  test("is put off once for a missing report, and then fails the task", async () => {
    const { launch, statusOf } = await inSession();
    const a = await launch("a");
    expect(await a.send("SubagentStop")).toEqual({
      decision: "block",
      reason: expect.stringContaining("task report a"),
    });
    expect(await a.send("SubagentStop", { stop_hook_active: true })).toEqual({});
    expect(statusOf("a")).toBe("failed");
  });

  test("is left alone after a report, for a helper, while a helper runs, and at compaction", async () => {
    const { main, launch, report, statusOf } = await inSession();
    const a = await launch("a");
    const b = await launch("b");
    const helper = await main.launch("Help", { agent_id: b.id });
    await report("a");
    expect(await a.send("SubagentStop")).toEqual({});
    expect(await helper.send("SubagentStop")).toEqual({});
    expect(await b.send("SubagentStop", running(b, helper))).toEqual({});
    expect(await main.send("SubagentStop", { agent_id: "compactor", agent_type: "" })).toEqual({});
    expect([statusOf("a"), statusOf("b")]).toEqual(["reported", "running"]);
  });

  test("is learnt from the host's notification, which fails only a task with no report", async () => {
    const { main, launch, report, statusOf, state } = await inSession();
    const agents = [await launch("a"), await launch("b")];
    await report("a");
    for (const agent of agents) {
      await main.type(`<task-notification>\n<tool-use-id>${agent.launch}</tool-use-id>`);
    }
    expect([statusOf("a"), statusOf("b")]).toEqual(["reported", "pending"]);
    expect(state().tasks.get("b").failure).toBe("The agent ended without a report.");
  });
});
