import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Report } from "../engine/events.ts";
import { capture } from "../process/capture.ts";
import { pluginPath } from "../process/plugin.ts";
import { report } from "../session/actions/report.ts";
import { reportFile, type Session } from "../session/journal/session-files.ts";
import type { Launch } from "../session/steps/step.ts";
import { writeAtomic } from "../store/files.ts";
import { CONVERSATION, type DemoProject, demoFailure } from "./demo-project.ts";

/** One entry of templates/demo/agents.yaml. */
export interface AgentScript {
  /** How long it works, in units that the observer sets. */
  beats: number;
  writes?: Record<string, string>;
  review?: object;
  status: Report["status"];
  note: string;
}

/** Sends a tool call to the real PreToolUse hook, as the payload that Claude Code would send. */
async function hookAllows(project: DemoProject, call: object): Promise<boolean> {
  const input = JSON.stringify({
    hook_event_name: "PreToolUse",
    session_id: CONVERSATION,
    transcript_path: `${project.transcripts}.jsonl`,
    cwd: project.root,
    tool_use_id: randomUUID(),
    ...call,
  });

  const hook = pluginPath("hooks", "run.cjs");
  const { exitCode, stdout, stderr } = await capture(process.execPath, [hook], {
    cwd: project.root,
    input,
  });
  if (exitCode !== 0) throw demoFailure(project, `the hook said: ${stderr.trim()}`);

  const answer: { hookSpecificOutput?: { permissionDecision?: string } } = JSON.parse(
    stdout.toString() || "{}",
  );
  return answer.hookSpecificOutput?.permissionDecision !== "deny";
}

/**
 * Plays one agent from its launch to its report. Only the hook decides which of its writes happen.
 */
export async function playAgent(
  project: DemoProject,
  session: Session,
  launch: Launch,
  script: AgentScript,
  beatMs: number,
): Promise<void> {
  const agent = randomUUID();
  const toolUseId = randomUUID();
  const tool_input = { prompt: launch.prompt, subagent_type: launch.agent };
  if (!(await hookAllows(project, { tool_name: "Agent", tool_input, tool_use_id: toolUseId }))) {
    throw demoFailure(project, `the hook refused to launch ${launch.id}.`);
  }

  // The editor leaves this file beside its transcript. It is how the hook ties an agent to its
  // task.
  writeAtomic(
    join(project.transcripts, "subagents", `agent-${agent}.meta.json`),
    JSON.stringify({ toolUseId }),
  );

  const writes = Object.entries(script.writes ?? {}).map(([path, text]): [string, string] => [
    join(project.root, path),
    text,
  ]);
  if (script.review) {
    writes.push([reportFile(session, launch.id), JSON.stringify(script.review, null, 2)]);
  }

  for (const [file_path, content] of writes) {
    await sleep((script.beats * beatMs) / writes.length);
    const call = {
      tool_name: "Write",
      tool_input: { file_path, content },
      agent_id: agent,
      agent_type: launch.agent,
    };
    if (await hookAllows(project, call)) writeAtomic(file_path, content);
  }

  await report(session, { task: launch.id, status: script.status, note: script.note, paths: [] });
}
