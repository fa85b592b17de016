import { expect, test } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { hookClient } from "../support/hook.ts";
import { sampleRepo } from "../support/session.ts";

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
