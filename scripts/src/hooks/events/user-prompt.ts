import { appendEvents } from "../../session/journal/append.ts";
import type { HookContext } from "../context.ts";
import { type HookOutput, type Payload, textOf } from "../payload.ts";
import { updateTurn } from "../turn.ts";

const OWN_COMMAND = /^\s*[/$](?:wavegate:)?(session|go|close)(?=\s|$)/;

/**
 * Records what the user typed. Agent notifications arrive through the same event, and must not
 * count as the user's words.
 */
export function onUserPrompt(
  { raw, conversation }: Payload,
  { root, inRepo, views, bound }: HookContext,
): HookOutput {
  const prompt = textOf(raw.prompt);
  const command = OWN_COMMAND.exec(prompt)?.[1] ?? null;
  if (!inRepo || (views.length === 0 && !command) || process.env.WAVEGATE_TASK) return undefined;
  if (prompt.trimStart().startsWith("<task-notification>")) {
    updateTurn(root, conversation, { isUsers: false });
    // An agent that ran out of turns ends with no other sign.
    const launch = /<tool-use-id>([\w-]+)<\/tool-use-id>/.exec(prompt)?.[1];
    if (bound && launch) appendEvents(bound.session, [{ type: "agent-ended", launch }]);
    return undefined;
  }

  const now = new Date().toISOString();
  updateTurn(root, conversation, {
    command,
    commandAt: now,
    isUsers: !command,
    repliedAt: command ? null : now,
    pushedAt: null,
  });

  return undefined;
}
