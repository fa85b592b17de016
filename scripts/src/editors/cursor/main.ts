import { answerFor, type HostAnswer } from "../../hooks/host-answer.ts";
import { readMarker } from "../../session/steps/marker.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { FOLLOW_UP, projectFolder, translate } from "./translate.ts";

const NO_SUBAGENTS =
  "Wavegate (solo): in Cursor a subagent cannot be held to a task's paths. Read the brief and do the task yourself.";

/**
 * Cursor's command-line agent shows the model only `user_message`, so both fields carry the reason.
 */
const deny = (reason: string): JsonObject => ({
  permission: "deny",
  user_message: reason,
  agent_message: reason,
});

function toOutput(
  event: unknown,
  { refusal, continueReason, forModel }: Partial<HostAnswer>,
): JsonObject {
  if (event === "preToolUse") {
    return refusal
      ? deny(refusal)
      : { permission: "allow", ...(forModel && { agent_message: forModel }) };
  }
  if (event === "beforeSubmitPrompt") return { continue: true };
  if (continueReason) return { followup_message: FOLLOW_UP + continueReason };

  return forModel ? { additional_context: forModel } : {};
}

/** Cursor treats empty output as a failed hook, so every event gets an answer. */
export async function handleCursor(raw: JsonObject): Promise<JsonObject> {
  const event = raw.hook_event_name;
  const launchesSubagent = event === "preToolUse" && raw.tool_name === "Task";
  if (launchesSubagent && readMarker(JSON.stringify(raw.tool_input ?? ""))) {
    return deny(NO_SUBAGENTS);
  }

  const project = projectFolder(raw);
  process.env.CLAUDE_PROJECT_DIR = project;
  const payload = translate(raw, project);
  return toOutput(event, payload ? await answerFor("cursor", payload) : {});
}
