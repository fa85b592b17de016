import { type Host, spellCommands } from "../session/host.ts";
import { isObject, type JsonObject } from "../store/json-lines.ts";
import { textOf } from "./payload.ts";

/** What our handlers said of an event, in a host's own spelling. An empty text says nothing. */
export interface Answer {
  /** Why a tool call must not run. */
  refusal: string;
  /** Why the model must not stop yet. */
  pushBack: string;
  forModel: string;
  forUser: string;
}

const CANNOT_ASK = "This editor cannot put that to the user for you. Tell them, and end your turn.";

/** Has the usual handlers judge a payload in Claude Code's form. */
export async function answerFor(host: Host, raw: JsonObject): Promise<Answer> {
  const { handle } =
    raw.hook_event_name === "PreToolUse" ? await import("./pre-tool-use/main.ts") : await import("./main.ts");
  const result = await handle(raw);
  const output = isObject(result) ? result : {};
  const specific = isObject(output.hookSpecificOutput) ? output.hookSpecificOutput : {};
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
