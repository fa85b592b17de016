import type { JsonObject } from "../store/json-values.ts";
import { logHostEvent } from "./event-log/host-events.ts";
import { configuredWebhook, SEND_EVENT } from "./event-log/webhook-queue.ts";
import { type HookOutput, type Payload, readPayload } from "./payload.ts";
import { findSetting, type Setting } from "./setting.ts";
import { DamagedView } from "./sound-views.ts";

type Handler = (payload: Payload, setting: Setting) => HookOutput | Promise<HookOutput>;

const afterTool = async (): Promise<Handler> => (await import("./events/after-tool.ts")).afterTools;

/** Loaded one at a time, so that an event pays only for its own code. PreToolUse has a bundle of its own. */
const HANDLERS: Record<string, () => Promise<Handler>> = {
  SessionStart: async () => (await import("./events/session-start.ts")).onSessionStart,
  UserPromptSubmit: async () => (await import("./events/user-prompt.ts")).onUserPrompt,
  Stop: async () => (await import("./events/stop.ts")).onStop,
  SubagentStop: async () => (await import("./events/subagent-stop.ts")).onSubagentStop,
  WorktreeCreate: async () => (await import("./events/host-worktrees.ts")).onWorktreeCreate,
  WorktreeRemove: async () => (await import("./events/host-worktrees.ts")).onWorktreeRemove,
  PostToolUse: afterTool,
  PostToolUseFailure: afterTool,
  PostToolBatch: afterTool,
};

/** A damaged view is rendered again from its journal, which the per-tool-call hook cannot afford to do. */
async function mendedSetting(payload: Payload): Promise<Setting> {
  try {
    return findSetting(payload);
  } catch (cause) {
    if (!(cause instanceof DamagedView)) throw cause;
    await (await import("../session/journal/journal.ts")).recordEvents(cause.session);
    return findSetting(payload);
  }
}

export async function handle(raw: JsonObject): Promise<HookOutput> {
  const payload = readPayload(raw);
  if (payload.event === SEND_EVENT) return (await import("./event-log/send-events.ts")).sendEvents(payload.cwd);
  const setting = await mendedSetting(payload);
  logHostEvent(payload, setting);
  const handler = Object.hasOwn(HANDLERS, payload.event) ? await HANDLERS[payload.event]?.() : undefined;
  const output = await handler?.(payload, setting);
  if (configuredWebhook()) (await import("./event-log/start-sender.ts")).startSender(setting.root);
  return output;
}
