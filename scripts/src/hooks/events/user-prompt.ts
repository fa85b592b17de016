import { appendEvents } from "../../session/journal/append.ts";
import type { HookContext } from "../context.ts";
import { type HookOutput, type Payload, textOf } from "../payload.ts";
import { isFromUser, noteUserSpoke } from "../speaker.ts";
import { updateTurn } from "../turn.ts";

const OWN_COMMAND = /^\s*[/$](?:wavegate:)?(session|go|close)(?=\s|$)/;

/**
 * Records what the user typed. Notifications, loop wake-ups and scheduled prompts arrive through
 * the same event, and must not count as the user's words.
 */
export function onUserPrompt(payload: Payload, context: HookContext): HookOutput {
  const { raw, conversation } = payload;
  const { root, inRepo, views, bound } = context;
  if (process.env.WAVEGATE_TASK) return undefined;

  const isUsers = isFromUser(payload, context);
  if (isUsers) noteUserSpoke(context, conversation);

  const prompt = textOf(raw.prompt);
  const command = OWN_COMMAND.exec(prompt)?.[1] ?? null;
  if (!inRepo || (views.length === 0 && !command)) return undefined;
  if (!isUsers) {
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
