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
import { CONVERSATION, type DemoProject, demoFailure } from "./stage.ts";

/** One entry of templates/demo/agents.yaml. */
export interface AgentScript {
  beats: number;
  writes?: Record<string, string>;
  review?: object;
  status: Report["status"];
  note: string;
}

/** Puts a tool call to the real hook process, in the editor's own words. */
async function hookAllows(stage: DemoProject, call: object): Promise<boolean> {
  const input = JSON.stringify({
    hook_event_name: "PreToolUse",
    session_id: CONVERSATION,
    transcript_path: `${stage.transcripts}.jsonl`,
    cwd: stage.root,
    tool_use_id: randomUUID(),
    ...call,
  });

  const hook = pluginPath("hooks", "run.cjs");
  const { exitCode, stdout, stderr } = await capture(process.execPath, [hook], {
    cwd: stage.root,
    input,
  });
  if (exitCode !== 0) throw demoFailure(stage, `the hook said: ${stderr.trim()}`);

  const answer: { hookSpecificOutput?: { permissionDecision?: string } } = JSON.parse(
    stdout.toString() || "{}",
  );
  return answer.hookSpecificOutput?.permissionDecision !== "deny";
}

/** Plays one agent from its launch to its report. Only the hook decides which of its writes happen. */
export async function playAgent(
  stage: DemoProject,
  session: Session,
  launch: Launch,
  part: AgentScript,
  beatMs: number,
): Promise<void> {
  const agent = randomUUID();
  const toolUseId = randomUUID();
  const tool_input = { prompt: launch.prompt, subagent_type: launch.agent };
  if (!(await hookAllows(stage, { tool_name: "Agent", tool_input, tool_use_id: toolUseId }))) {
    throw demoFailure(stage, `the hook refused to launch ${launch.id}.`);
  }

  // The editor leaves this file beside its transcript. It is how the hook ties an agent to its task.
  writeAtomic(
    join(stage.transcripts, "subagents", `agent-${agent}.meta.json`),
    JSON.stringify({ toolUseId }),
  );

  const writes = Object.entries(part.writes ?? {}).map(([path, text]): [string, string] => [
    join(stage.root, path),
    text,
  ]);
  if (part.review) {
    writes.push([reportFile(session, launch.id), JSON.stringify(part.review, null, 2)]);
  }

  for (const [file_path, content] of writes) {
    await sleep((part.beats * beatMs) / writes.length);
    const call = {
      tool_name: "Write",
      tool_input: { file_path, content },
      agent_id: agent,
      agent_type: launch.agent,
    };
    if (await hookAllows(stage, call)) writeAtomic(file_path, content);
  }

  await report(session, { task: launch.id, status: part.status, note: part.note, paths: [] });
}
