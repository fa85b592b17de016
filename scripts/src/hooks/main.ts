import type { JsonObject } from "../store/json-lines.ts";
import { type HookOutput, type Payload, readPayload } from "./payload.ts";
import { findSetting, type Setting } from "./setting.ts";

type Handler = (payload: Payload, setting: Setting) => HookOutput | Promise<HookOutput>;

const afterTool = async (): Promise<Handler> => (await import("./events/after-tool.ts")).noteToolResult;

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
};

export async function handle(raw: JsonObject): Promise<HookOutput> {
  const payload = readPayload(raw);
  const handler = Object.hasOwn(HANDLERS, payload.event) ? await HANDLERS[payload.event]?.() : undefined;
  return handler?.(payload, findSetting(payload));
}
