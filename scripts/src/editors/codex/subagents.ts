import { bindAgent, bindingOf, recordLaunch } from "../../hooks/binding.ts";
import type { BoundSession } from "../../hooks/context.ts";
import { type Payload, textOf } from "../../hooks/payload.ts";
import { readTurn } from "../../hooks/turn.ts";
import { appendEvents } from "../../session/journal/append.ts";
import { readMarker } from "../../session/steps/marker.ts";
import { listSome } from "../../text/phrases.ts";
import { forwardSlashes } from "../../text/slashes.ts";

/**
 * Codex never tells a subagent's hooks which call spawned it, so a launch is named for its task.
 */
function recordTaskLaunch({ session, view }: BoundSession, task: string): string {
  const id = `task-${task}`;
  recordLaunch(session, id, { launch: id, task, forUser: false, nested: false });
  if (view.active.some((active) => active.id === task)) {
    appendEvents(session, [{ type: "agent-launched", task, launch: id }]);
  }
  return id;
}

function markedTask({ session }: BoundSession, prompt: unknown): string | undefined {
  const marker = readMarker(textOf(prompt));
  return marker?.session === session.id ? marker.task : undefined;
}

function taskOfBrief({ session, view }: BoundSession, command: unknown): string | undefined {
  const text = forwardSlashes(textOf(command));
  return view.active.find(({ id }) => text.includes(`${session.id}/briefs/${id}.txt`))?.id;
}

/**
 * Records a successful spawn, so that its task is not offered again before the agent's first hook
 * call.
 */
export function noteSpawn({ agent, input }: Payload, bound: BoundSession): void {
  const task = agent ? undefined : markedTask(bound, input.message);
  if (task) recordTaskLaunch(bound, task);
}

/**
 * Ties a subagent to a task by the marker in its prompt or, where hooks are not shown the prompt,
 * by the brief that it reads.
 */
export function tieSubagent(payload: Payload, bound: BoundSession): void {
  const { agent, raw, input } = payload;
  if (!agent || bindingOf(bound.session, agent, payload)) return;
  const task = markedTask(bound, raw.prompt) ?? taskOfBrief(bound, input.command);
  if (task) bindAgent(bound.session, agent, recordTaskLaunch(bound, task));
}

/** Nothing wakes a Codex thread when its subagents finish, so it is told once to wait for them. */
export function reasonToWait(
  { raw, conversation }: Payload,
  { session, view }: BoundSession,
): string {
  const running = view.active.filter(({ byCoordinator }) => !byCoordinator).map(({ id }) => id);
  const isWithUser =
    view.paused || view.askedAt !== null || readTurn(session.root, conversation).isUsers;
  const wasTold = raw.stop_hook_active === true;
  if (running.length === 0 || isWithUser || wasTold || process.env.WAVEGATE_TASK) return "";

  return `Wavegate's agents are still at work on ${listSome(running)}. Call wait_agent, then run Wavegate's \`next\`.`;
}
