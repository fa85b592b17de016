import { join } from "node:path";
import { readIfPresent } from "../store/files.ts";
import { isObject, parseObject } from "../store/json-values.ts";
import type { HookContext } from "./context.ts";
import { addConversationNote, conversationNotes, fingerprintOf } from "./conversation-notes.ts";
import { type Payload, textOf } from "./payload.ts";

/** `sdk` is how a user's words arrive from an IDE, the desktop app or `claude -p`. */
const USERS_SOURCES = ["user", "sdk"];
/** How the host wraps what an agent, a monitor, another session or a channel sends. */
const ENVELOPE =
  /^\s*(<(task-notification|agent-message|teammate-message|cross-session-message|channel)[\s>]|\[SYSTEM NOTIFICATION)/;
/** The host replaces these with instructions of its own when the wake-up fires. */
const LOOP_INSTRUCTIONS = /^\s*(<<[\w.-]*loop[\w.-]*>>|# (Autonomous loop|\/loop))/;

/** Remembers a prompt that the model has scheduled, so that it is known when it comes back. */
export function noteScheduledPrompt(context: HookContext, { conversation, input }: Payload): void {
  const prompt = textOf(input.prompt);
  if (prompt) addConversationNote(context, conversation, { scheduled: fingerprintOf(prompt) });
}

/** Prompts that outlive the conversation that scheduled them. */
function durablePrompts(root: string): string[] {
  const file = join(process.env.CLAUDE_PROJECT_DIR || root, ".claude", "scheduled_tasks.json");
  const tasks = parseObject(readIfPresent(file) ?? "")?.tasks;
  return Array.isArray(tasks) ? tasks.filter(isObject).map(({ prompt }) => textOf(prompt)) : [];
}

/**
 * Whether a person sent this prompt. Loop wake-ups, scheduled prompts and notifications arrive
 * through the same events, and none of them is consent. Where the host does not name the `source`,
 * they are known by their text.
 */
export function isFromUser({ raw, conversation }: Payload, context: HookContext): boolean {
  const prompt = textOf(raw.prompt);
  if (ENVELOPE.test(prompt)) return false;
  if (typeof raw.source === "string") return USERS_SOURCES.includes(raw.source);
  if (LOOP_INSTRUCTIONS.test(prompt)) return false;

  const scheduled = [
    ...conversationNotes(context, conversation).map((note) => note.scheduled),
    ...durablePrompts(context.root).map(fingerprintOf),
  ];
  return !scheduled.includes(fingerprintOf(prompt));
}

/** Records that the user has typed a prompt or answered a question since the guard last refused. */
export function noteUserSpoke(context: HookContext, conversation: string): void {
  const last = conversationNotes(context, conversation).findLast((note) => !note.scheduled);
  if (last?.stopped) addConversationNote(context, conversation, { spoke: true });
}
