import { appendEvents } from "../../session/journal/append.ts";
import { isObject } from "../../store/json-values.ts";
import { checkEdit } from "../after-tool/check-edit.ts";
import { failureHint } from "../after-tool/failure-hint.ts";
import { toolActivityOf } from "../after-tool/tool-activity.ts";
import { watchAgent } from "../after-tool/watch-agent.ts";
import { leaveNote } from "../agent-notes.ts";
import { bindAgent } from "../binding.ts";
import type { BoundSession, HookContext } from "../context.ts";
import { addContext, type HookOutput, isAgentTool, type Payload, textOf } from "../payload.ts";
import { noteUserSpoke } from "../speaker.ts";
import { updateTurn } from "../turn.ts";

function afterLaunch({ event, raw }: Payload, { session }: BoundSession): void {
  const launch = textOf(raw.tool_use_id);
  const response = isObject(raw.tool_response) ? raw.tool_response : {};
  if (textOf(response.agentId)) bindAgent(session, textOf(response.agentId), launch);

  if (event === "PostToolUseFailure") {
    appendEvents(session, [{ type: "launch-failed", launch }]);
  } else if (response.status === "completed") {
    appendEvents(session, [{ type: "agent-ended", launch }]);
  }
}

/**
 * What the session learns from a call that has ended: an agent's id, or that the user has replied.
 */
function noteToolResult(payload: Payload, context: HookContext): void {
  const { root, views, bound } = context;
  if (bound && isAgentTool(payload.tool)) afterLaunch(payload, bound);
  if (payload.event !== "PostToolUse" || payload.tool !== "AskUserQuestion") return;

  noteUserSpoke(context, payload.conversation);
  if (views.length > 0) {
    updateTurn(root, payload.conversation, { repliedAt: new Date().toISOString() });
  }
}

/** The answer to the coordinator's launch of an agent, or to its write of the plan. */
async function carryStep(payload: Payload, context: HookContext): Promise<HookOutput> {
  const { bound } = context;
  const { carries, agent, event, tool } = payload;
  if (!bound || !carries || agent || event !== "PostToolUse") return undefined;

  const { afterAgentCall, afterWrite } = await import("../carry/after-call.ts");
  return isAgentTool(tool) ? afterAgentCall(payload, bound) : afterWrite(payload, bound);
}

/**
 * Handles the end of one tool call, or of a whole turn's calls. The host waits only after a launch
 * or a write of the plan, so other output reaches the model a little later.
 */
export async function afterTools(payload: Payload, context: HookContext): Promise<HookOutput> {
  const { root, inRepo } = context;
  noteToolResult(payload, context);
  const step = await carryStep(payload, context);
  if (step) return step;

  const activity = toolActivityOf(payload, root);
  const notes = [
    await watchAgent(payload, context, activity),
    inRepo && failureHint(root, payload, activity),
    await checkEdit(payload, context),
  ].filter(Boolean);
  if (notes.length === 0) return undefined;
  if (!payload.agent || !inRepo) return addContext(payload.event, notes.join("\n"));

  leaveNote(root, payload.agent, notes.join("\n"));
  return undefined;
}
