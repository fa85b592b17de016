import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { decideMove } from "../../engine/decide.ts";
import type { Move } from "../../engine/decision.ts";
import type { SessionEvent } from "../../engine/events.ts";
import { deliveryOf } from "../../engine/phase.ts";
import { tasksIn } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { loadState } from "../../session/journal/entries.ts";
import { withJournal } from "../../session/journal/journal.ts";
import { journalFile, type Session } from "../../session/journal/session-files.ts";
import { forgetCheck } from "../../session/quick/check-quick.ts";
import { readMark } from "../../session/quick/mark.ts";
import { present, sessionCommand } from "../../session/steps/present.ts";
import type { Step } from "../../session/steps/step.ts";
import { launchesThatRan } from "../binding.ts";
import { reportOwnTasks } from "../carry/coordinator-stop.ts";
import { showProgress } from "../carry/progress.ts";
import { isWaitFor, nextStep, stepText } from "../carry/steps.ts";
import type { HookContext } from "../context.ts";
import type { HookOutput, Payload } from "../payload.ts";
import { readTurn, updateTurn } from "../turn.ts";
import { hasRunningAgents, runningAgents } from "./background-agents.ts";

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

/** What the user needs of a summary, where no model turn puts it into words. */
function linesForUser(step: Step): string[] {
  if (!("summary" in step)) return [step.say];
  const { carried, findings, notes } = step.summary;
  const unfinished = carried.map(({ id, reason }) => `${id} is carried over. ${reason}`);
  return [
    ...unfinished,
    ...findings,
    ...notes.filter((note) => !step.say.includes(note)),
    step.say,
  ];
}

/** Runs the checks that are due, and keeps the model at work only if their outcome needs it. */
async function carryNextStep(session: Session, { pinned }: SessionState): Promise<HookOutput> {
  const due = await nextStep(session);
  const isWaiting = isWaitFor("agents", due) || isWaitFor("user", due);
  if ("error" in due || (["dispatch", "ask", "wait"].includes(due.action) && !isWaiting)) {
    return { ...showProgress(session), decision: "block", reason: stepText(session.root, due) };
  }

  const output = showProgress(session, ...linesForUser(due));
  if (due.action === "done" && pinned.quick?.close === null) await forgetCheck(session);
  return output;
}

/** Keeps the coordinator from stopping while a step is due, but never twice for the same step. */
async function goOnIfDue(
  session: Session,
  payload: Payload,
  isUsers: boolean,
): Promise<HookOutput> {
  const { root } = session;
  const { conversation, carries, raw } = payload;
  const hasReported = carries && (await reportOwnTasks(session, payload, isUsers));
  const { state, move } = await withJournal(session, ({ state, record, settle }) => {
    record(...vanishedAgents(session, state, payload));
    return { state, move: settle() };
  });

  // The user's turn is theirs to end. A revision made in it does not hold up approved tasks.
  const mayRest = isUsers && !hasReported && state.unapproved.length === 0;
  const untiedAgentsRun = runningAgents(session, payload)?.some(({ binding }) => !binding) ?? false;
  if (mayRest || !(hasReported || isDue(state, move, untiedAgentsRun))) return undefined;

  const progress = progressOf(state, move);
  const isStuck = (readTurn(root, conversation).pushedAt ?? progress) === progress;
  if (raw.stop_hook_active === true && isStuck && !hasReported) return undefined;

  if (!carries) {
    updateTurn(root, conversation, { pushedAt: progress });
    const { say } = present(session, state, move);
    const next = sessionCommand(session, "next");
    const reason = `A Wavegate step is due. ${say} Run this and do what it prints: ${next}`;
    return { decision: "block", reason };
  }

  const output = await carryNextStep(session, state);
  if (existsSync(journalFile(session))) {
    const now = loadState(session);
    const pushedAt = progressOf(now, decideMove(now).move);
    updateTurn(root, conversation, { pushedAt, isUsers: false });
  }
  return output;
}

/** The end of the coordinator's turn: its report, the checks, and the step that follows. */
export async function onStop(payload: Payload, { root, bound }: HookContext): Promise<HookOutput> {
  if (process.env.WAVEGATE_TASK) return undefined;
  if (bound) return goOnIfDue(bound.session, payload, readTurn(root, payload.conversation).isUsers);

  const isMarked = payload.carries && readMark(root, payload.conversation) !== undefined;
  if (!isMarked || hasRunningAgents(payload)) return undefined;

  const ended = await (await import("../carry/quick-turn.ts")).afterTurn(payload, root);
  return "session" in ended ? goOnIfDue(ended.session, payload, false) : ended.output;
}
