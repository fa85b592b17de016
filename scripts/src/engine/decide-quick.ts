import { type Decision, record } from "./decision.ts";
import { summariseGateFailures } from "./describe-failures.ts";
import type { SessionEvent } from "./events.ts";
import { openWeakenings, weakeningFailures } from "./objections.ts";
import { allTasks, blockingFailures, tasksIn } from "./select.ts";
import type { SessionState } from "./state.ts";

const MAX_FIXES = 2;

/** Ends the session and leaves every file as it is: the user watched this work being done. */
const stopUnverified = (reason: string): Decision =>
  record({ type: "ended", outcome: "abandoned", notes: [reason] });

function describeRed(state: SessionState): string {
  const { gate } = state.checkpoint;
  const failures = gate ? blockingFailures(state, gate) : [];
  const standing = failures.length > 0 ? failures : weakeningFailures(openWeakenings(state));
  return `The checks still fail: ${summariseGateFailures(standing)}.`;
}

const addsFix = (event: SessionEvent): boolean =>
  event.type === "task-added" && event.task.kind === "fix";

function limitEvents(state: SessionState, events: SessionEvent[]): Decision | undefined {
  const commits = Boolean(state.pinned.quick?.close);
  const fixes = allTasks(state).filter(({ task }) => task.kind === "fix").length;
  if (fixes >= MAX_FIXES && events.some(addsFix)) return stopUnverified(describeRed(state));

  const question = events.find((event) => event.type === "asked")?.question;
  if (!question) return undefined;

  const { topic, text } = question;
  if (topic.kind === "red" && topic.cause === "gate") return stopUnverified(text);
  if (commits) return undefined;

  // With no commit at stake there is nothing for the user to decide, so they are only told.
  return topic.kind === "baseline"
    ? record({ type: "baseline-decided", accepted: true })
    : stopUnverified(text);
}

/**
 * What differs in a session that checks work done with no plan: the baseline runs only once it is
 * needed, failures go back at most twice, and green needs no `/close`.
 */
export function decideQuick(state: SessionState, decision: Decision): Decision {
  const { quick } = state.pinned;
  if (!quick || state.phase.kind === "ended") return decision;

  const { gate } = state.checkpoint;
  // A baseline has no measures, so it could not excuse one.
  const hasFailedCheck = gate?.checks.some(({ status, measure }) => status === "fail" && !measure);
  if (hasFailedCheck && state.baselineResets === 0) return record({ type: "baseline-reset" });
  if (decision.action === "record") return limitEvents(state, decision.events) ?? decision;
  if (decision.action !== "close") return decision;

  if (!quick.close) return record({ type: "ended", outcome: "closed" });
  return tasksIn(state, "passed").length > 0
    ? record({ type: "close-requested", request: quick.close })
    : stopUnverified("The work did not pass.");
}
