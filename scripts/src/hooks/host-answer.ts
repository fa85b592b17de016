import { type Host, spellCommands } from "../engine/host.ts";
import type { JsonObject } from "../store/json-values.ts";
import { isObject } from "../store/json-values.ts";
import { findHookContext } from "./context.ts";
import { readPayload, textOf } from "./payload.ts";
import { updateTurn } from "./turn.ts";

/**
 * The handlers' answer to an event, with commands spelt as the editor spells them. A field is empty
 * where there is nothing to say.
 */
export interface HostAnswer {
  /** Why a tool call must not run. */
  refusal: string;
  /** Why the model must not stop yet. */
  continueReason: string;
  forModel: string;
  forUser: string;
}

const CANNOT_ASK = "This editor cannot put that to the user for you. Tell them, and end your turn.";

const RESUMING_COMMAND = /wavegate\.mjs["']? (?:next|answer|session resume)\b/;

/**
 * In Claude Code, the user's turn ends with the next agent notification. In other editors one turn
 * may last for the rest of the session, so it counts as ended once the coordinator runs a session
 * step again.
 */
function endUsersTurn(raw: JsonObject): void {
  const payload = readPayload(raw);
  if (!RESUMING_COMMAND.test(textOf(payload.input.command))) return;
  const { root, views } = findHookContext(payload);
  if (views.length > 0) updateTurn(root, payload.conversation, { isUsers: false });
}

/** Runs the Claude Code handlers on a payload that has been translated to Claude Code's form. */
export async function answerFor(host: Host, raw: JsonObject): Promise<HostAnswer> {
  const { handle } =
    raw.hook_event_name === "PreToolUse"
      ? await import("./pre-tool-use/main.ts")
      : await import("./main.ts");
  const result = await handle({ ...raw, wavegate_editor: host });
  const output = isObject(result) ? result : {};
  const specific = isObject(output.hookSpecificOutput) ? output.hookSpecificOutput : {};
  if (specific.permissionDecision === "allow") endUsersTurn(raw);

  const forHost = (text: unknown): string => spellCommands(textOf(text), host);
  const reason = forHost(specific.permissionDecisionReason);
  // Codex and Cursor run the tool when a hook answers "ask", so that becomes a refusal.
  const refusals: Record<string, string> = { deny: reason, ask: `${reason} ${CANNOT_ASK}` };

  return {
    refusal: refusals[textOf(specific.permissionDecision)] ?? "",
    continueReason: output.decision === "block" ? forHost(output.reason) : "",
    forModel: forHost(specific.additionalContext),
    forUser: forHost(output.systemMessage),
  };
}
