import { decideClose } from "./decide-close.ts";
import { decideQuick } from "./decide-quick.ts";
import { decideSteps } from "./decide-steps.ts";
import { decideTasks, settleTasks } from "./decide-tasks.ts";
import { decideWaveEnd } from "./decide-wave-end.ts";
import { type Chore, type Decision, doChore, type Move } from "./decision.ts";
import type { SessionEvent } from "./events.ts";
import { dueTrial } from "./evidence.ts";
import { apply } from "./fold.ts";
import { decidePlanReview, dueOutsideReviews } from "./outside-review.ts";
import { hasEnded } from "./phase.ts";
import { isAwaitingApproval } from "./select.ts";
import { dueJobs } from "./select-steps.ts";
import type { SessionState } from "./state.ts";
import { dueStop } from "./stops.ts";

function decideLoop(state: SessionState): Decision {
  const { phase } = state;
  if (phase.kind === "ended") return { action: "done" };
  if (phase.kind === "paused") return { action: "wait", on: "user" };
  if (phase.kind !== "working") return decideClose(state, phase);

  if (state.question && state.approved === null) return { action: "ask", question: state.question };
  if (state.goal === null) return { action: "plan" };
  if (state.approved === null) return decidePlanReview(state) ?? { action: "await-approval" };

  // While a revision waits for the user, the tasks that they have approved go on.
  const due = settleTasks(state) ?? decideSteps(state, decideTasks(state));
  if (due) return due;
  if (state.wave < state.waves.length) return decideWaveEnd(state);
  if (isAwaitingApproval(state)) return { action: "await-approval" };

  const trial = dueTrial(state);
  return trial ? doChore(trial) : { action: "close" };
}

/** The one thing that is due. Pure: the same state always gives the same answer. */
function decide(state: SessionState): Decision {
  const decision = decideQuick(state, decideLoop(state));
  const stop = dueStop(state, decision);
  return stop ? doChore({ kind: "stop", stop }) : decision;
}

/**
 * Applies to `state` the events that follow from it alone, and returns them with the move that is
 * then due.
 */
export function decideMove(state: SessionState): { events: SessionEvent[]; move: Move } {
  const events: SessionEvent[] = [];
  for (;;) {
    const decision = decide(state);
    if (decision.action !== "record") return { events, move: decision };
    for (const event of decision.events) apply(state, event, state.updatedAt);
    events.push(...decision.events);
  }
}

/**
 * What the background worker should do. The baseline comes first whatever the move is, so that it
 * runs while the user plans. Passed tasks are tried on their old code while agents work.
 */
export function dueChore(state: SessionState, move: Move): Chore | undefined {
  if (hasEnded(state) || state.unseen) return undefined;
  if (!state.baseline) return { kind: "baseline" };
  if (move.action === "wait" && move.on === "checks") return move.chore;

  if (state.phase.kind === "working" && dueJobs(state).length > 0) return { kind: "steps" };

  const agentsWork = move.action === "dispatch" || (move.action === "wait" && move.on === "agents");
  if (!agentsWork) return undefined;
  return dueOutsideReviews(state).length > 0 ? { kind: "outside-review" } : dueTrial(state);
}
