import { type ToolActivity, turnsOf } from "../../session/breaker/activity.ts";
import { findTrip, workingTurns } from "../../session/breaker/find-trip.ts";
import { type Session, sessionPath } from "../../session/journal/session-files.ts";
import { appendJsonLines, readJsonLines } from "../../store/json-lines.ts";
import { actorOf } from "../actor.ts";
import type { HookContext } from "../context.ts";
import { logEvent } from "../event-log/log-event.ts";
import type { Payload } from "../payload.ts";
import { attemptOf, recordTrip, tripOf } from "../trips.ts";

const ACTIVITY_VERSION = 1;
const WARN_AT_TURNS_LEFT = 2;

/**
 * Records a trip, unless the task has since passed to another agent. That can happen because this
 * hook is asynchronous.
 */
async function journalTrip(
  session: Session,
  task: string,
  launch: string | undefined,
  reason: string,
): Promise<void> {
  const { withJournal } = await import("../../session/journal/journal.ts");
  await withJournal(session, ({ state, record }) => {
    const entry = state.tasks.get(task);
    if (entry && !entry.tripped && (!launch || entry.launch === launch)) {
      record({ type: "tripped", task, reason });
    }
  });
}

/**
 * Stores the activity of a task's agent, and trips the circuit breaker if it is stuck. Returns a
 * warning shortly before its turns run out.
 */
export async function watchAgent(
  payload: Payload,
  context: HookContext,
  activity: ToolActivity,
): Promise<string | undefined> {
  const { bound } = context;
  const actor = bound && actorOf(bound, payload);
  if (!bound || actor?.kind !== "worker") return undefined;

  // A nested agent's whole run counts as one call of the agent that launched it.
  const isNested = actor.binding ? actor.binding.nested : payload.agent !== undefined;
  if (isNested) return undefined;

  const { session, view } = bound;
  const task = view.active.find(({ id }) => id === actor.task);
  const attempt = attemptOf(actor, payload);
  if (!task || tripOf(session, attempt)) return undefined;

  const file = sessionPath(session, "activity", `${attempt}.jsonl`);
  appendJsonLines(file, [{ v: ACTIVITY_VERSION, ...activity }]);
  const history = readJsonLines(file).records.filter(
    ({ v }) => v === ACTIVITY_VERSION,
  ) as unknown as ToolActivity[];
  const turns = turnsOf(history);
  const trip = findTrip(turns, {
    turns: view.turnBudget,
    onlyReads: task.isReview || task.paths.length === 0,
  });
  if (trip) {
    // Write the journal first. The trip file makes the agent report, and a trip that is journalled
    // after the report would not count.
    await journalTrip(session, task.id, actor.binding?.launch, trip.reason);
    recordTrip(session, attempt, trip.reason);
    logEvent(context, payload, "stagnation_detected", { task: task.id, ...trip });
    return undefined;
  }

  if (view.turnBudget === null) return undefined;

  const used = workingTurns(turns).length;
  const isNewTurn = used > workingTurns(turnsOf(history.slice(0, -1))).length;
  return isNewTurn && view.turnBudget - used === WARN_AT_TURNS_LEFT
    ? `Wavegate: ${used} of your ${view.turnBudget} turns are used. Finish what matters most, then report.`
    : undefined;
}
