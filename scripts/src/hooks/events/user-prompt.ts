import { readKeys } from "../../config/read-keys.ts";
import { readMark } from "../../session/quick/mark.ts";
import { noteTranscript } from "../../session/transcript/transcripts.ts";
import type { HookContext } from "../context.ts";
import { type HookOutput, type Payload, textOf } from "../payload.ts";
import { isFromUser, noteUserSpoke } from "../speaker.ts";
import { updateTurn } from "../turn.ts";

const OWN_COMMAND = /^\s*[/$](?:wavegate:)?(session|go|close|quick|workflow)(?=\s|$)/;

/** A turn that no person began. If an agent's end began it, the next step comes along. */
async function onAutomaticPrompt(payload: Payload, context: HookContext): Promise<HookOutput> {
  const automaticPrompt = textOf(payload.raw.prompt_id) || null;
  updateTurn(context.root, payload.conversation, { isUsers: false, automaticPrompt });
  if (!context.bound) return undefined;
  return (await import("../carry/notification.ts")).onNotification(payload, context.bound.session);
}

/**
 * Records what the user typed. Notifications, loop wake-ups and scheduled prompts arrive through
 * the same event, and must not count as the user's words.
 */
export async function onUserPrompt(payload: Payload, context: HookContext): Promise<HookOutput> {
  const { raw, conversation, carries } = payload;
  const { root, inRepo, views, bound } = context;
  if (process.env.WAVEGATE_TASK) return undefined;

  const isUsers = isFromUser(payload, context);
  if (isUsers) noteUserSpoke(context, conversation);
  if (!inRepo) return undefined;

  const command = OWN_COMMAND.exec(textOf(raw.prompt))?.[1] ?? null;
  if (views.length > 0 || command) {
    noteTranscript(root, conversation, textOf(raw.transcript_path));
    if (!isUsers) return onAutomaticPrompt(payload, context);

    const now = new Date().toISOString();
    updateTurn(root, conversation, {
      command,
      commandAt: now,
      isUsers: !command,
      repliedAt: command ? null : now,
      pushedAt: null,
    });
  }

  if (!carries || bound || command) return undefined;
  const verifies = readKeys(root, ["always-verify"])["always-verify"];
  if (!verifies && !readMark(root, conversation)) return undefined;
  return (await import("../carry/quick-turn.ts")).beforeTurn(payload, root, verifies);
}
