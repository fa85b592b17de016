import { expect, test } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { hookClient } from "../support/hook.ts";
import { drive, sampleRepo, task } from "../support/session.ts";

test("straight from Codex's marketplace, the hooks name the real CLI and refuse what they would ask about", async () => {
  const codex = hookClient(sampleRepo().root, "thread-1", { PLUGIN_ROOT });
  const { systemMessage, hookSpecificOutput } = await codex.send("SessionStart", { source: "startup" });
  expect(systemMessage).toContain("wavegate.mjs install codex");
  expect(hookSpecificOutput.additionalContext).toContain(`stands for ${PLUGIN_ROOT}`);
  expect(await codex.bash(`node ${PLUGIN_ROOT}/scripts/wavegate.mjs close`)).toEqual({
    decision: "deny",
    reason: expect.stringContaining("$wavegate:close"),
  });
});

test("in Codex, a task that cannot share the tree runs alone in it, since the sandbox shuts out worktrees", async () => {
  const { tasks } = await drive(sampleRepo(), { CODEX_SESSION_ID: "thread-1" }).begin([
    task("a", { isolate: true }),
    task("b"),
  ]);
  expect(tasks).toHaveLength(1);
  expect(tasks[0]).not.toHaveProperty("cwd");
});
