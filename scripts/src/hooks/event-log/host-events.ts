import { isObject } from "../../store/json-values.ts";
import type { HookContext } from "../context.ts";
import { type Payload, textOf } from "../payload.ts";
import { logEvent } from "./log-event.ts";

/**
 * Logs those of the host's events that the log keeps. Prompts, file contents and tool output never
 * enter it.
 */
export function logHostEvent(payload: Payload, context: HookContext): void {
  const { event, raw } = payload;
  const agent = textOf(raw.agent_type);
  const log = logEvent.bind(null, context, payload);

  if (event === "SessionStart") {
    log("session.started", { source: textOf(raw.source) });
  } else if (event === "Stop") {
    log("session.stopped");
  } else if (event === "SubagentStart") {
    log("agent.started", { agent });
  } else if (event === "SubagentStop" && agent) {
    // Compaction also ends with a SubagentStop, but one that has no agent type.
    log("agent.stopped", { agent });
  } else if (event === "CwdChanged") {
    log("cwd.changed", { from: textOf(raw.old_cwd), to: textOf(raw.new_cwd) });
  } else if (event === "PostToolBatch" && Array.isArray(raw.tool_calls)) {
    log("tool.batch", {
      tools: raw.tool_calls.filter(isObject).map((call) => textOf(call.tool_name)),
    });
  }
}
