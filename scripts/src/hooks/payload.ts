import type { JsonObject } from "../store/json-values.ts";
import { isObject } from "../store/json-values.ts";

/**
 * What the host sends on standard input. Fields differ by event and by host, so each is checked as
 * it is read.
 */
export interface Payload {
  event: string;
  conversation: string;
  cwd: string;
  /** Set inside a subagent only. */
  agent: string | undefined;
  tool: string;
  input: JsonObject;
  /**
   * Whether this call may carry the session's steps. Other editors, a headless run's agents and
   * hooks that the host does not wait for leave that to the CLI.
   */
  carries: boolean;
  raw: JsonObject;
}

/**
 * What a hook prints: JSON, or a path for WorktreeCreate. Undefined prints nothing, and the host
 * goes on as usual.
 */
export type HookOutput = JsonObject | string | undefined;

export const textOf = (value: unknown): string => (typeof value === "string" ? value : "");

export function readPayload(raw: JsonObject): Payload {
  return {
    event: textOf(raw.hook_event_name),
    conversation: textOf(raw.session_id),
    cwd: textOf(raw.cwd) || process.cwd(),
    agent: textOf(raw.agent_id) || undefined,
    tool: textOf(raw.tool_name),
    input: isObject(raw.tool_input) ? raw.tool_input : {},
    carries: !raw.wavegate_editor && !raw.wavegate_background && !process.env.WAVEGATE_TASK,
    raw,
  };
}

/** Text for the model to read. */
export function addContext(event: string, additionalContext: string): JsonObject {
  return { hookSpecificOutput: { hookEventName: event, additionalContext } };
}

export const isAgentTool = (tool: string): boolean => tool === "Agent" || tool === "Task";
