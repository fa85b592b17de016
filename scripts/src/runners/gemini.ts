import { commandLine } from "./command-line.ts";
import { type AgentRunner, objectIn, onEvents, sumFields, textIn } from "./runner.ts";

/**
 * With nobody to ask, Gemini CLI drops every tool that would need approval. So by default it only
 * reads, and with `auto_edit` it edits but runs no command.
 */
export const gemini: AgentRunner = {
  name: "gemini",
  program: "gemini",
  reportsCost: false,
  invoke: ({ access, model, extraFolder }) => ({
    command: commandLine(["gemini", "--skip-trust"], {
      "--output-format": "stream-json",
      "--approval-mode": access === "write" ? "auto_edit" : "default",
      "--include-directories": extraFolder,
      "--model": model,
    }),
  }),
  follow: (output) =>
    onEvents(({ type, role, content, status, stats, error }) => {
      // A reply comes in pieces, and only what follows the last tool call is the last message.
      if (type === "tool_use") output.text = "";
      if (type === "message" && role === "assistant") output.text += textIn(content);
      if (type !== "result") return;

      output.tokens = sumFields(stats, "total_tokens") - sumFields(stats, "cached");
      if (status !== "success") {
        output.cutShort = { by: "error", message: textIn(objectIn(error).message) };
      }
    }),
};
