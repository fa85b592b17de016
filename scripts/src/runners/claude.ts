import { readFileSync } from "node:fs";
import { pluginPath } from "../process/plugin.ts";
import { writeAtomic } from "../store/files.ts";
import type { JsonObject } from "../store/json-values.ts";
import { commandLine } from "./command-line.ts";
import {
  type AgentRunner,
  type InvokeOptions,
  objectIn,
  onEvents,
  type RunnerOutput,
  statusSchemaFile,
  sumFields,
  textIn,
} from "./runner.ts";

/** Without Git Bash, PowerShell is the only shell that the client has on Windows. */
const SHELLS = process.platform === "win32" ? ["Bash", "PowerShell"] : ["Bash"];
const READING_TOOLS = ["Read", "Glob", "Grep", ...SHELLS];
const TOOLS: Record<InvokeOptions["access"], string[]> = {
  plan: READING_TOOLS,
  // A read-only agent needs Write for its report. The hook approves that file, and `dontAsk`
  // refuses all others.
  read: [...READING_TOOLS, "Write"],
  write: [...READING_TOOLS, "Write", "Edit", "NotebookEdit"],
};

function invoke(options: InvokeOptions): { command: string } {
  const { access, model, commands, extraFolder, maxTurns, maxCostUsd, scratchFile } = options;

  // Permissions go in a settings file, since --allowedTools splits its value at commas and spaces.
  const allow = SHELLS.flatMap((shell) => commands.map((command) => `${shell}(${command})`));
  writeAtomic(scratchFile, JSON.stringify({ permissions: { allow } }));

  const schema = JSON.stringify(JSON.parse(readFileSync(statusSchemaFile(), "utf8")));
  // Partial messages keep the output moving during a long reply, so that it is not taken for a
  // stall.
  const words = [
    "claude",
    "--print",
    "--verbose",
    "--include-partial-messages",
    "--no-session-persistence",
    // --tools limits only the built-in tools.
    "--strict-mcp-config",
  ];

  const command = commandLine(words, {
    "--output-format": "stream-json",
    "--plugin-dir": pluginPath(),
    "--permission-mode": access === "write" ? "acceptEdits" : "dontAsk",
    "--settings": scratchFile,
    "--tools": TOOLS[access].join(","),
    "--json-schema": access === "plan" ? null : schema,
    "--add-dir": extraFolder,
    "--model": model,
    "--max-turns": maxTurns,
    "--max-budget-usd": maxCostUsd?.toFixed(4) ?? null,
  });

  return { command };
}

function cutShortBy(subtype: unknown): "limit" | "budget" | "error" {
  if (subtype === "error_max_turns") return "limit";
  return subtype === "error_max_budget_usd" ? "budget" : "error";
}

/** Reads the final event. An API error has `subtype: "success"`, so only `is_error` reveals it. */
export function readResultEvent(output: RunnerOutput, event: JsonObject): void {
  const { subtype, is_error, result, errors, structured_output } = event;
  output.text = textIn(result);
  output.structured = structured_output ?? output.structured;

  const by = cutShortBy(subtype);
  const message = output.text || [errors].flat().map(textIn).join(" ") || textIn(subtype);
  output.cutShort = is_error === true || by !== "error" ? { by, message } : null;
}

function follow(output: RunnerOutput): (line: string) => void {
  const tokensByMessage = new Map<unknown, number>();
  let currentMessageId: unknown;

  const count = (id: unknown, usage: unknown): void => {
    // A message is printed once for each of its blocks, each time with its whole usage.
    const tokens = sumFields(usage, "input_tokens", "cache_creation_input_tokens", "output_tokens");
    const before = tokensByMessage.get(id) ?? 0;
    tokensByMessage.set(id, Math.max(before, tokens));
    output.turns = tokensByMessage.size;
    output.tokens = (output.tokens ?? 0) + Math.max(0, tokens - before);
  };

  return onEvents((event) => {
    const streamEvent = objectIn(event.event);
    if (streamEvent.type === "message_start") currentMessageId = objectIn(streamEvent.message).id;
    if (streamEvent.type === "message_delta") count(currentMessageId, streamEvent.usage);
    if (event.type === "assistant") {
      count(objectIn(event.message).id, objectIn(event.message).usage);
    }

    if (event.type !== "result") return;

    readResultEvent(output, event);
    // A process may print several results. `usage` covers only one turn, but `modelUsage` and
    // `total_cost_usd` are running totals, so they replace the counts so far.
    const byModel = Object.values(objectIn(event.modelUsage));
    const totals = byModel.map((usage) =>
      sumFields(usage, "inputTokens", "cacheCreationInputTokens", "outputTokens"),
    );
    if (totals.length > 0) output.tokens = totals.reduce((total, tokens) => total + tokens);
    if (typeof event.total_cost_usd === "number") output.costUsd = event.total_cost_usd;
  });
}

export const claude: AgentRunner = {
  name: "claude",
  program: "claude",
  reportsCost: true,
  invoke,
  follow,
};
