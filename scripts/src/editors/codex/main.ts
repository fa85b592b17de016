import { bestEffort } from "../../hooks/best-effort.ts";
import { findBoundIfReadable } from "../../hooks/context.ts";
import { answerFor, type HostAnswer } from "../../hooks/host-answer.ts";
import { type HookOutput, readPayload, textOf } from "../../hooks/payload.ts";
import { ownCommand } from "../../process/own-command.ts";
import { pluginPath } from "../../process/plugin.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { noteSpawn, reasonToWait, tieSubagent } from "./subagents.ts";

/** Codex refuses an answer with a field that the event does not have. */
function toOutput(event: string, { refusal, pushBack, forModel, forUser }: HostAnswer): HookOutput {
  const specific = {
    ...(refusal && { permissionDecision: "deny", permissionDecisionReason: refusal }),
    ...(forModel && { additionalContext: forModel }),
  };
  if (!refusal && !pushBack && !forModel && !forUser) return undefined;

  return {
    ...(forUser && { systemMessage: forUser }),
    ...(pushBack && { decision: "block", reason: pushBack }),
    ...((refusal || forModel) && { hookSpecificOutput: { hookEventName: event, ...specific } }),
  };
}

/** Straight from the marketplace, Codex drops our commands and leaves the skills' placeholders as they are. */
function withSetUpAdvice(answer: HostAnswer): HostAnswer {
  const root = `In Wavegate's skills, \${CLAUDE_PLUGIN_ROOT} stands for ${pluginPath()}`;
  return {
    ...answer,
    forModel: [root, answer.forModel].filter(Boolean).join("\n"),
    forUser: `Wavegate's guard is on. For sessions in Codex, run in a terminal: ${ownCommand("install", "codex")}`,
  };
}

/** Codex sends Claude Code's payloads, but has subagents of its own and honours fewer answers. */
export async function handleCodex(raw: JsonObject): Promise<HookOutput> {
  // The payload's folder is the command's own, which may lie outside the project.
  process.env.CLAUDE_PROJECT_DIR = textOf(raw.workspace_cwd) || process.cwd();
  const payload = readPayload(raw);
  const { event, agent, tool } = payload;
  const bound = findBoundIfReadable(payload);
  if (bound) bestEffort(() => tieSubagent(payload, bound));
  // A subagent's prompt is the coordinator's word, and must never count as the user's.
  if (event === "UserPromptSubmit" && agent) return undefined;

  if (bound && event === "PostToolUse" && tool.endsWith("spawn_agent")) noteSpawn(payload, bound);
  const answer = await answerFor("codex", raw);
  if (bound && event === "Stop") answer.pushBack ||= reasonToWait(payload, bound);
  const isBare = event === "SessionStart" && process.env.PLUGIN_ROOT === pluginPath();
  return toOutput(event, isBare ? withSetUpAdvice(answer) : answer);
}
