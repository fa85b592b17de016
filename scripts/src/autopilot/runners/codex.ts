import { commandLine } from "./command-line.ts";
import {
  type AgentRunner,
  objectIn,
  onEvents,
  statusSchemaFile,
  sumFields,
  textIn,
} from "./runner.ts";

/** Codex's own sandbox sets the bounds. An agent that cannot write its report hands it in as structured output. */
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
  follow: (reading) =>
    onEvents(({ type, item, usage, error }) => {
      if (type === "item.completed" && objectIn(item).type === "agent_message") {
        reading.text = textIn(objectIn(item).text);
      }

      // The thread's total so far.
      if (type === "turn.completed") {
        reading.tokens =
          sumFields(usage, "input_tokens", "output_tokens") -
          sumFields(usage, "cached_input_tokens");
      }

      if (type === "turn.failed") {
        reading.cutShort = { by: "error", message: textIn(objectIn(error).message) };
      }
    }),
};
