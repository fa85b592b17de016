import type { Spent } from "../../engine/usage.ts";
import { pluginPath } from "../../process/plugin.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject, parseObject } from "../../store/json-values.ts";

/** What one agent process may do. Its prompt always arrives on standard input. */
export interface Grant {
  /** The planner only reads. A reader also writes its report. */
  access: "plan" | "read" | "write";
  model: string | null;
  /** Shell commands that it may run, with `*` for any text. */
  commands: string[];
  /** The session's folder, where that lies outside the working one. */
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
  /** `limit` is the turn limit, `budget` the cost cap, and `error` a fault of the client or its service. */
  cutShort: { by: "limit" | "budget" | "error"; message: string } | null;
}

export interface AgentRunner {
  name: string;
  /** What has to be on PATH. null for a command of the user's. */
  program: string | null;
  reportsCost: boolean;
  /** A line for the system's shell, and what to add to its environment. */
  invoke(grant: Grant): { command: string; env?: NodeJS.ProcessEnv };
  /** A reader for one process. It is given every line, stderr's too, and keeps `reading` up to date. */
  follow(reading: RunnerOutput): (line: string) => void;
}

export const emptyReading = (): RunnerOutput => ({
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

/** For output that is one JSON event a line, among warnings. */
export function onEvents(take: (event: JsonObject) => void): (line: string) => void {
  return (line) => {
    const event = line.startsWith("{") ? parseObject(line) : undefined;
    if (event) take(event);
  };
}

export const statusSchemaFile = (): string =>
  pluginPath("templates", "autopilot", "status.schema.json");
