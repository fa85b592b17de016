import { expect, test } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { hookClient } from "../support/hook.ts";
import { drive, sampleRepo, task } from "../support/session.ts";

test("straight from Codex's marketplace, the hooks name the real CLI and refuse what they would ask about", async () => {
  const codex = hookClient(sampleRepo().root, "thread-1", { PLUGIN_ROOT });
  const { systemMessage, hookSpecificOutput } = await codex.send("SessionStart", {
    source: "startup",
  });
  expect(systemMessage).toContain("wavegate.mjs install codex");
  expect(hookSpecificOutput.additionalContext).toContain(`stands for ${PLUGIN_ROOT}`);
  expect(await codex.bash(`node ${PLUGIN_ROOT}/scripts/wavegate.mjs close`)).toEqual({
    decision: "deny",
    reason: expect.stringContaining("$wavegate:close"),
  });
});

test("a subagent whose prompt Codex hides is tied to the brief that it reads, and --solo hands the rest to the coordinator", async () => {
  const repo = sampleRepo({ enforcement: "strict" });
  const cli = drive(repo, { CODEX_SESSION_ID: "thread-1" });
  const { tasks } = await cli.begin([task("a", { isolate: true }), task("b")]);

  // The sandbox shuts out worktrees, so a task that cannot share the tree runs alone in it.
  expect(tasks).toHaveLength(1);
  expect(tasks[0]).not.toHaveProperty("cwd");

  const codex = hookClient(repo.root, "thread-1", { PLUGIN_ROOT });
  const agent = codex.stranger("thread-2");
  const patch = { command: "*** Begin Patch\n*** Add File: src/c.txt\n+c\n*** End Patch\n" };
  await agent.bash(`cat ${tasks[0].prompt.split("says: ")[1]}`);
  expect((await agent.send("SubagentStop")).reason).toContain("Task a has no report yet");

  await cli.finish("a");
  expect((await cli.ok(["next", "--solo"])).tasks).toMatchObject([
    { id: "b", agent: "coordinator" },
  ]);
  expect(await codex.tool("apply_patch", patch)).toEqual({
    decision: "deny",
    reason: expect.stringContaining("outside your paths (src/b.txt)"),
  });
});
