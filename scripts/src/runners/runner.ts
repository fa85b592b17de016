import type { Spent } from "../engine/usage.ts";
import { pluginPath } from "../process/plugin.ts";
import type { JsonObject } from "../store/json-values.ts";
import { isObject, parseObject } from "../store/json-values.ts";

/** What one agent process may do. Its prompt always arrives on standard input. */
export interface InvokeOptions {
  /** `plan` writes nothing, `read` writes only its report, and `write` may edit the project. */
  access: "plan" | "read" | "write";
  model: string | null;
  /** Shell commands that it may run, with `*` for any text. */
  commands: string[];
  /** The session's folder, if it is outside the agent's working folder. */
  extraFolder: string | null;
  maxTurns: number | null;
  maxCostUsd: number | null;
  /** A file for the runner's own use. */
  scratchFile: string;
}

/** What a process's output has said so far. */
export interface RunnerOutput extends Spent {
  /** The agent's last message. */
  text: string;
  structured: unknown;
  /**
   * Why the agent ended early: `limit` is the turn limit, `budget` the cost cap, and `error` a
   * failure of the client or its service.
   */
  cutShort: { by: "limit" | "budget" | "error"; message: string } | null;
}

/** Adapts one coding agent's command-line client, such as Claude Code or Codex. */
export interface AgentRunner {
  name: string;
  /** The program that has to be on PATH. null for a custom command. */
  program: string | null;
  reportsCost: boolean;
  /** A line for the system's shell, and what to add to its environment. */
  invoke(options: InvokeOptions): { command: string; env?: NodeJS.ProcessEnv };
  /** Returns a function that takes each line of stdout and stderr, and updates `output`. */
  follow(output: RunnerOutput): (line: string) => void;
}

export const emptyRunnerOutput = (): RunnerOutput => ({
  text: "",
  structured: undefined,
  cutShort: null,
  tokens: null,
  costUsd: null,
});

export const objectIn = (value: unknown): JsonObject => (isObject(value) ? value : {});

export const textIn = (value: unknown): string => (typeof value === "string" ? value : "");

/** The sum of those fields that hold numbers. */
export function sumFields(value: unknown, ...fields: string[]): number {
  const amounts = fields
    .map((field) => objectIn(value)[field])
    .filter((amount) => typeof amount === "number");
  return amounts.reduce((total, amount) => total + amount, 0);
}

/** A line handler for output with one JSON event per line. Other lines are ignored. */
export function onEvents(take: (event: JsonObject) => void): (line: string) => void {
  return (line) => {
    const event = line.startsWith("{") ? parseObject(line) : undefined;
    if (event) take(event);
  };
}

export const statusSchemaFile = (): string =>
  pluginPath("templates", "autopilot", "status.schema.json");
