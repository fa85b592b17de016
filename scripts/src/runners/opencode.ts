import { commandLine } from "./command-line.ts";
import {
  type AgentRunner,
  type InvokeOptions,
  objectIn,
  onEvents,
  sumFields,
  textIn,
} from "./runner.ts";

/**
 * OpenCode allows everything unless told otherwise. Of several rules that match, the last counts.
 */
function permissions({ access, commands, extraFolder }: InvokeOptions): object {
  const only = (patterns: string[]): object => ({
    "*": "deny",
    ...Object.fromEntries(patterns.map((pattern) => [pattern, "allow"])),
  });
  return {
    edit: access === "write" ? "allow" : "deny",
    bash: only(commands),
    external_directory: only(extraFolder ? [`${extraFolder}/*`] : []),
    task: "deny",
    webfetch: "deny",
  };
}

export const opencode: AgentRunner = {
  name: "opencode",
  program: "opencode",
  reportsCost: true,
  invoke: (options) => ({
    command: commandLine(["opencode", "run"], { "--format": "json", "--model": options.model }),
    env: { OPENCODE_PERMISSION: JSON.stringify(permissions(options)) },
  }),
  follow: (output) =>
    onEvents(({ type, part, error }) => {
      const { text, tokens } = objectIn(part);
      if (type === "text") output.text = textIn(text);
      if (type === "step_finish") {
        const spent =
          sumFields(tokens, "input", "output", "reasoning") +
          sumFields(objectIn(tokens).cache, "write");
        output.tokens = (output.tokens ?? 0) + spent;
        output.costUsd = (output.costUsd ?? 0) + sumFields(part, "cost");
      }

      if (type !== "error") return;

      const { name, data } = objectIn(error);
      output.cutShort = { by: "error", message: textIn(objectIn(data).message) || textIn(name) };
    }),
};
