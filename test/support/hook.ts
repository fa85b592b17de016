import { join } from "node:path";
import { runScript } from "./cli.ts";
import { scratchDir, writeFiles } from "./scratch.ts";

export const CONVERSATION = "conversation-1";
/** What the host sets for a command that the conversation runs. */
export const IN_CONVERSATION = { CLAUDE_CODE_SESSION_ID: CONVERSATION };

async function throughProcess(payload: object, root: string, env: NodeJS.ProcessEnv) {
  const { code, stdout, stderr } = await runScript("hooks/run.cjs", [], {
    cwd: root,
    env,
    input: JSON.stringify(payload),
  });
  if (code !== 0 || stderr) throw new Error(`The hook ended with ${code}: ${stderr}`);
  return stdout ? JSON.parse(stdout) : {};
}

/**
 * Calls the hooks with payloads shaped like the host's: the real process, unless `deliver` is
 * given.
 */
export function hookClient(
  root: string,
  conversation = CONVERSATION,
  env: NodeJS.ProcessEnv = {},
  deliver = throughProcess,
) {
  const transcripts = scratchDir();
  let calls = 0;

  async function send(event: string, fields: Record<string, unknown> = {}) {
    const payload = {
      session_id: conversation,
      transcript_path: join(transcripts, "main.jsonl"),
      cwd: root,
      hook_event_name: event,
      ...fields,
    };
    return deliver(payload, root, { CLAUDE_PROJECT_DIR: root, ...env });
  }

  /** `decision` is "none" where the hook leaves the call to the host. */
  async function tool(name: string, input: object, fields: Record<string, unknown> = {}) {
    const output = await send("PreToolUse", {
      tool_name: name,
      tool_input: input,
      tool_use_id: `toolu_${++calls}`,
      ...fields,
    });

    const { permissionDecision, permissionDecisionReason, additionalContext } =
      output.hookSpecificOutput ?? {};
    return {
      decision: permissionDecision ?? (additionalContext ? "warn" : "none"),
      reason: permissionDecisionReason ?? additionalContext,
    };
  }

  const caller = (fields: Record<string, unknown>) => ({
    tool: (name: string, input: object) => tool(name, input, fields),
    bash: (command: string) => tool("Bash", { command }, fields),
    write: (path: string) =>
      tool(
        "Write",
        { file_path: path.startsWith("/") ? path : `${root}/${path}`, content: "" },
        fields,
      ),
    send: (event: string, more: Record<string, unknown> = {}) =>
      send(event, { ...fields, ...more }),
  });

  return {
    ...caller({}),
    type: (prompt: string) => send("UserPromptSubmit", { prompt }),
    /** A subagent that the host gives no way to tie to a launch. */
    stranger: (id: string) => caller({ agent_id: id, agent_type: "general-purpose" }),
    /** Launches an agent as the host does, and returns a caller that acts as that agent. */
    async launch(prompt: string, parent: Record<string, unknown> = {}) {
      const id = `agent${++calls}`;
      const launch = `toolu_launch${calls}`;
      const launched = await tool(
        "Agent",
        { prompt, subagent_type: "wavegate:code-implementer" },
        { ...parent, tool_use_id: launch },
      );

      writeFiles(transcripts, {
        [`main/subagents/agent-${id}.meta.json`]: JSON.stringify({ toolUseId: launch }),
      });

      return {
        id,
        launch,
        launched,
        ...caller({ agent_id: id, agent_type: "wavegate:code-implementer" }),
      };
    },
  };
}
