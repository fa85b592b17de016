import { commandLine } from "./command-line.ts";
import {
  type AgentRunner,
  objectIn,
  onEvents,
  statusSchemaFile,
  sumFields,
  textIn,
} from "./runner.ts";

/**
 * Codex's own sandbox limits the agent. A read-only agent cannot write its report file, so it
 * returns the report as structured output.
 */
export const codex: AgentRunner = {
  name: "codex",
  program: "codex",
  reportsCost: false,
  invoke: ({ access, model, extraFolder }) => ({
    command: commandLine(["codex", "exec", "--json", "--ephemeral"], {
      "--sandbox": access === "write" ? "workspace-write" : "read-only",
      "--output-schema": access === "plan" ? null : statusSchemaFile(),
      "--add-dir": access === "write" ? extraFolder : null,
      "--model": model,
    }),
  }),
  follow: (output) =>
    onEvents(({ type, item, usage, error }) => {
      if (type === "item.completed" && objectIn(item).type === "agent_message") {
        output.text = textIn(objectIn(item).text);
      }

      // The thread's total so far.
      if (type === "turn.completed") {
        output.tokens =
          sumFields(usage, "input_tokens", "output_tokens") -
          sumFields(usage, "cached_input_tokens");
      }

      if (type === "turn.failed") {
        output.cutShort = { by: "error", message: textIn(objectIn(error).message) };
      }
    }),
};
