import { bestEffort } from "../../hooks/best-effort.ts";
import { findBoundIfReadable } from "../../hooks/context.ts";
import { answerFor, type HostAnswer } from "../../hooks/host-answer.ts";
import { type HookOutput, readPayload, textOf } from "../../hooks/payload.ts";
import { pluginPath } from "../../process/plugin.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { noteSpawn, reasonToWait, tieSubagent } from "./subagents.ts";

/** Codex refuses an answer with a field that the event does not have. */
function toOutput(
  event: string,
  { refusal, continueReason, forModel, forUser }: HostAnswer,
): HookOutput {
  const specific = {
    ...(refusal && { permissionDecision: "deny", permissionDecisionReason: refusal }),
    ...(forModel && { additionalContext: forModel }),
  };
  if (!refusal && !continueReason && !forModel && !forUser) return undefined;

  return {
    ...(forUser && { systemMessage: forUser }),
    ...(continueReason && { decision: "block", reason: continueReason }),
    ...((refusal || forModel) && { hookSpecificOutput: { hookEventName: event, ...specific } }),
  };
}

/**
 * When the plugin is installed straight from the marketplace, Codex drops its commands and does not
 * fill in the skills' placeholders. This tells the model and the user what to do about it.
 */
function withSetUpAdvice(answer: HostAnswer): HostAnswer {
  const root = `In Wavegate's skills, \${CLAUDE_PLUGIN_ROOT} stands for ${pluginPath()}`;
  const install = wavegateCommand("install", "codex");
  return {
    ...answer,
    forModel: [root, answer.forModel].filter(Boolean).join("\n"),
    forUser: `Wavegate's guard is on. For sessions in Codex, run in a terminal: ${install}`,
  };
}

/**
 * Handles a Codex hook event. Codex sends payloads in Claude Code's form, but launches subagents
 * differently and supports fewer kinds of answer.
 */
export async function handleCodex(raw: JsonObject): Promise<HookOutput> {
  // The payload's folder is the command's own, which may lie outside the project.
  process.env.CLAUDE_PROJECT_DIR = textOf(raw.workspace_cwd) || process.cwd();
  const payload = readPayload(raw);
  const { event, agent, tool } = payload;
  const bound = findBoundIfReadable(payload);
  if (bound) bestEffort(() => tieSubagent(payload, bound));
  // A subagent's prompt was written by the coordinator, and must never count as the user's.
  if (event === "UserPromptSubmit" && agent) return undefined;

  if (bound && event === "PostToolUse" && tool.endsWith("spawn_agent")) noteSpawn(payload, bound);
  const answer = await answerFor("codex", raw);
  if (bound && event === "Stop") answer.continueReason ||= reasonToWait(payload, bound);
  const isFromMarketplace = event === "SessionStart" && process.env.PLUGIN_ROOT === pluginPath();
  return toOutput(event, isFromMarketplace ? withSetUpAdvice(answer) : answer);
}
