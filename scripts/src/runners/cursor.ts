import { readResultEvent } from "./claude.ts";
import { commandLine } from "./command-line.ts";
import { type AgentRunner, onEvents, sumFields } from "./runner.ts";

/**
 * Without --force, Cursor edits inside the workspace and runs only what its sandbox or its
 * allowlist covers.
 */
export const cursor: AgentRunner = {
  name: "cursor",
  program: "cursor-agent",
  reportsCost: false,
  invoke: ({ access, model }) => ({
    command: commandLine(["cursor-agent", "--print", "--trust"], {
      "--output-format": "stream-json",
      "--sandbox": "enabled",
      "--mode": access === "write" ? null : "ask",
      "--model": model,
    }),
  }),
  follow: (output) =>
    onEvents((event) => {
      if (event.type !== "result") return;
      readResultEvent(output, event);
      if (event.usage) {
        output.tokens = sumFields(event.usage, "inputTokens", "outputTokens", "cacheWriteTokens");
      }
    }),
};
