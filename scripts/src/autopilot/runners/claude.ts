import { readFileSync } from "node:fs";
import { pluginPath } from "../../process/plugin.ts";
import { writeAtomic } from "../../store/files.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { commandLine } from "./command-line.ts";
import {
  type AgentRunner,
  type Grant,
  objectIn,
  onEvents,
  type RunnerOutput,
  statusSchemaFile,
  sumFields,
  textIn,
} from "./runner.ts";

const READING_TOOLS = ["Read", "Glob", "Grep", "Bash"];
const TOOLS: Record<Grant["access"], string[]> = {
  plan: READING_TOOLS,
  // The hook approves a reader's report file, and `dontAsk` refuses every other write.
  read: [...READING_TOOLS, "Write"],
  write: [...READING_TOOLS, "Write", "Edit", "NotebookEdit"],
};

function invoke({
  access,
  model,
  commands,
  extraFolder,
  maxTurns,
  maxCostUsd,
  scratchFile,
}: Grant): {
  command: string;
} {
  // A file, since --allowedTools splits its value at commas and spaces.
  writeAtomic(
    scratchFile,
    JSON.stringify({ permissions: { allow: commands.map((command) => `Bash(${command})`) } }),
  );

  const schema = JSON.stringify(JSON.parse(readFileSync(statusSchemaFile(), "utf8")));
  // Partial messages keep the output moving during a long reply, so that it is not taken for a stall.
  const words = [
    "claude",
    "--print",
    "--verbose",
    "--include-partial-messages",
    "--no-session-persistence",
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

/** An API error comes as `subtype: "success"`, so only `is_error` tells. */
export function readResultEvent(reading: RunnerOutput, event: JsonObject): void {
  const { subtype, is_error, result, errors, structured_output } = event;
  reading.text = textIn(result);
  reading.structured = structured_output ?? reading.structured;

  const by =
    subtype === "error_max_turns"
      ? "limit"
      : subtype === "error_max_budget_usd"
        ? "budget"
        : "error";
  const message = reading.text || [errors].flat().map(textIn).join(" ") || textIn(subtype);
  reading.cutShort = is_error === true || by !== "error" ? { by, message } : null;
}

function follow(reading: RunnerOutput): (line: string) => void {
  const messages = new Map<unknown, number>();
  let current: unknown;

  const count = (id: unknown, usage: unknown): void => {
    // A message is printed once for each of its blocks, each time with its whole usage.
    const tokens = sumFields(usage, "input_tokens", "cache_creation_input_tokens", "output_tokens");
    const before = messages.get(id) ?? 0;
    messages.set(id, Math.max(before, tokens));
    reading.tokens = (reading.tokens ?? 0) + Math.max(0, tokens - before);
  };

  return onEvents((event) => {
    const part = objectIn(event.event);
    if (part.type === "message_start") current = objectIn(part.message).id;
    if (part.type === "message_delta") count(current, part.usage);
    if (event.type === "assistant") {
      count(objectIn(event.message).id, objectIn(event.message).usage);
    }

    if (event.type !== "result") return;

    readResultEvent(reading, event);
    // A process may print several results. `usage` covers one turn; these two cover all, so they replace.
    const byModel = Object.values(objectIn(event.modelUsage));
    const totals = byModel.map((usage) =>
      sumFields(usage, "inputTokens", "cacheCreationInputTokens", "outputTokens"),
    );
    if (totals.length > 0) reading.tokens = totals.reduce((total, tokens) => total + tokens);
    if (typeof event.total_cost_usd === "number") reading.costUsd = event.total_cost_usd;
  });
}

export const claude: AgentRunner = {
  name: "claude",
  program: "claude",
  reportsCost: true,
  invoke,
  follow,
};
