import { createHash } from "node:crypto";
import type { Move } from "../../engine/decision.ts";
import type { SessionEvent } from "../../engine/events.ts";
import { deliveryOf } from "../../engine/phase.ts";
import { tasksIn } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { withJournal } from "../../session/journal/journal.ts";
import type { Session } from "../../session/journal/session-files.ts";
import { present, sessionCommand } from "../../session/steps/present.ts";
import { launchesThatRan } from "../binding.ts";
import type { HookContext } from "../context.ts";
import type { HookOutput, Payload } from "../payload.ts";
import { readTurn, updateTurn } from "../turn.ts";
import { runningAgents } from "./background-agents.ts";

/**
 * Events that end the tasks which the journal has as running but the host has no agent for. There
 * are none while any running agent's task is unknown.
 */
function vanishedAgents(session: Session, state: SessionState, payload: Payload): SessionEvent[] {
  const agents = runningAgents(session, payload);
  if (!agents || agents.some(({ binding }) => !binding)) return [];

  const alive = new Set(agents.map(({ binding }) => binding?.launch));
  const ran = launchesThatRan(session);

  const events: SessionEvent[] = [];
  for (const { launch } of tasksIn(state, "running")) {
    if (!launch || alive.has(launch)) continue;
    events.push({ type: ran.has(launch) ? "agent-ended" : "launch-failed", launch });
  }
  return events;
}

function isDue(state: SessionState, move: Move, untiedAgentsRun: boolean): boolean {
  if (state.unseen || (move.action === "wait" && move.on === "checks")) return true;
  // An agent whose task is unknown may be working on a task that was offered earlier, so only a
  // fresh offer is due while one runs.
  return move.action === "dispatch" && (move.fresh.length > 0 || !untiedAgentsRun);
}

/**
 * A hash that changes whenever the session makes progress, but not when a launch merely fails
 * again.
 */
function progressOf(state: SessionState, move: Move): string {
  const { wave, gates, questionsAsked, tasks } = state;
  const commit = deliveryOf(state)?.commit;
  const taskProgress = [...tasks.values()].map(({ status, failures }) => [status, failures]);
  const progress = JSON.stringify([
    move,
    wave,
    gates.length,
    questionsAsked,
    taskProgress,
    commit?.id,
  ]);
  return createHash("sha1").update(progress).digest("hex");
}

/** Keeps the coordinator from stopping while a step is due, but never twice for the same step. */
export async function onStop(payload: Payload, { root, bound }: HookContext): Promise<HookOutput> {
  if (!bound || process.env.WAVEGATE_TASK) return undefined;

  const { session } = bound;
  const { state, move } = await withJournal(session, ({ state, record, settle }) => {
    record(...vanishedAgents(session, state, payload));
    return { state, move: settle() };
  });
  const turn = readTurn(root, payload.conversation);
  const untiedAgentsRun = runningAgents(session, payload)?.some(({ binding }) => !binding) ?? false;
  if (turn.isUsers || !isDue(state, move, untiedAgentsRun)) return undefined;

  const progress = progressOf(state, move);
  const isStuck = (turn.pushedAt ?? progress) === progress;
  if (payload.raw.stop_hook_active === true && isStuck) return undefined;

  updateTurn(root, payload.conversation, { pushedAt: progress });
  const { say } = present(session, state, move);
  const next = sessionCommand(session, "next");
  const reason = `A Wavegate step is due. ${say} Run this and do what it prints: ${next}`;
  return { decision: "block", reason };
}
