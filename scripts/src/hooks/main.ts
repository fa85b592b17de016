import type { JsonObject } from "../store/json-values.ts";
import { DamagedView } from "./checked-views.ts";
import { findHookContext, type HookContext } from "./context.ts";
import { logHostEvent } from "./event-log/host-events.ts";
import { configuredWebhook, SEND_EVENT } from "./event-log/webhook-queue.ts";
import { type HookOutput, type Payload, readPayload } from "./payload.ts";

type Handler = (payload: Payload, context: HookContext) => HookOutput | Promise<HookOutput>;

const afterTool = async (): Promise<Handler> => (await import("./events/after-tool.ts")).afterTools;

/**
 * Loaded one at a time, so that an event pays only for its own code. PreToolUse has a bundle of its
 * own.
 */
const HANDLERS: Record<string, () => Promise<Handler>> = {
  SessionStart: async () => (await import("./events/session-start.ts")).onSessionStart,
  UserPromptSubmit: async () => (await import("./events/user-prompt.ts")).onUserPrompt,
  UserPromptExpansion: async () => (await import("./events/command.ts")).onCommand,
  Stop: async () => (await import("./events/stop.ts")).onStop,
  SubagentStop: async () => (await import("./events/subagent-stop.ts")).onSubagentStop,
  WorktreeCreate: async () => (await import("./events/host-worktrees.ts")).onWorktreeCreate,
  WorktreeRemove: async () => (await import("./events/host-worktrees.ts")).onWorktreeRemove,
  PostToolUse: afterTool,
  PostToolUseFailure: afterTool,
  PostToolBatch: afterTool,
};

/**
 * Finds the context, first rebuilding a damaged view from its journal. The PreToolUse hook has no
 * time for that, so it is done here.
 */
async function repairedContext(payload: Payload): Promise<HookContext> {
  try {
    return findHookContext(payload);
  } catch (cause) {
    if (!(cause instanceof DamagedView)) throw cause;
    await (await import("../session/journal/journal.ts")).recordEvents(cause.session);
    return findHookContext(payload);
  }
}

/** The entry for every Claude Code hook event except PreToolUse. */
export async function handle(raw: JsonObject): Promise<HookOutput> {
  const payload = readPayload(raw);
  if (payload.event === SEND_EVENT) {
    return (await import("./event-log/send-events.ts")).sendEvents(payload.cwd);
  }

  const context = await repairedContext(payload);
  logHostEvent(payload, context);
  const handler = Object.hasOwn(HANDLERS, payload.event)
    ? await HANDLERS[payload.event]?.()
    : undefined;
  const output = await handler?.(payload, context);
  if (configuredWebhook()) (await import("./event-log/start-sender.ts")).startSender(context.root);

  return output;
}
