import { type Host, spellCommands } from "../engine/host.ts";
import type { JsonObject } from "../store/json-values.ts";
import { isObject } from "../store/json-values.ts";
import { findHookContext } from "./context.ts";
import { readPayload, textOf } from "./payload.ts";
import { updateTurn } from "./turn.ts";

/** What our handlers said of an event, in a host's own spelling. An empty text says nothing. */
export interface HostAnswer {
  /** Why a tool call must not run. */
  refusal: string;
  /** Why the model must not stop yet. */
  pushBack: string;
  forModel: string;
  forUser: string;
}

const CANNOT_ASK = "This editor cannot put that to the user for you. Tell them, and end your turn.";

const GOES_ON = /wavegate\.mjs["']? (?:next|answer|session resume)\b/;

/**
 * In Claude Code the user's turn ends with the next notification. Here one turn may hold the rest of the session, so it
 * ends when the coordinator takes up the steps again.
 */
function endUsersTurn(raw: JsonObject): void {
  const payload = readPayload(raw);
  if (!GOES_ON.test(textOf(payload.input.command))) return;
  const { root, views } = findHookContext(payload);
  if (views.length > 0) updateTurn(root, payload.conversation, { isUsers: false });
}

/** Has the usual handlers judge a payload in Claude Code's form. */
export async function answerFor(host: Host, raw: JsonObject): Promise<HostAnswer> {
  const { handle } =
    raw.hook_event_name === "PreToolUse"
      ? await import("./pre-tool-use/main.ts")
      : await import("./main.ts");
  const result = await handle(raw);
  const output = isObject(result) ? result : {};
  const specific = isObject(output.hookSpecificOutput) ? output.hookSpecificOutput : {};
  if (specific.permissionDecision === "allow") endUsersTurn(raw);

  const spelt = (text: unknown): string => spellCommands(textOf(text), host);
  const reason = spelt(specific.permissionDecisionReason);
  // Both editors run the tool when a hook answers "ask", so only a refusal holds.
  const refusals: Record<string, string> = { deny: reason, ask: `${reason} ${CANNOT_ASK}` };

  return {
    refusal: refusals[textOf(specific.permissionDecision)] ?? "",
    pushBack: output.decision === "block" ? spelt(output.reason) : "",
    forModel: spelt(specific.additionalContext),
    forUser: spelt(output.systemMessage),
  };
}
