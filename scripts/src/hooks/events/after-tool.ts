import { appendEvents } from "../../session/journal/append.ts";
import { isObject } from "../../store/json-lines.ts";
import { bindAgent } from "../binding.ts";
import { type HookOutput, isAgentTool, type Payload, textOf } from "../payload.ts";
import type { Held, Setting } from "../setting.ts";
import { updateTurn } from "../turn.ts";

function afterLaunch({ event, raw }: Payload, { session }: Held): void {
  const launch = textOf(raw.tool_use_id);
  const response = isObject(raw.tool_response) ? raw.tool_response : {};
  if (textOf(response.agentId)) bindAgent(session, textOf(response.agentId), launch);
  if (event === "PostToolUseFailure") appendEvents(session, [{ type: "launch-failed", launch }]);
  else if (response.status === "completed") appendEvents(session, [{ type: "agent-ended", launch }]);
}

/** What the session learns from a call that has ended: an agent's id, or that the user has replied. */
export function noteToolResult(payload: Payload, { root, views, held }: Setting): HookOutput {
  if (held && isAgentTool(payload.tool)) afterLaunch(payload, held);
  if (views.length > 0 && payload.event === "PostToolUse" && payload.tool === "AskUserQuestion") {
    updateTurn(root, payload.conversation, { repliedAt: new Date().toISOString() });
  }
  return undefined;
}
