import type { GateFailure, GateRun } from "../gate/types.ts";
import { isWriter } from "../plan/types.ts";
import { decideReview } from "./decide-review.ts";
import { ask, type Decision, doChore, record } from "./decision.ts";
import { describeGateFailures } from "./describe-failures.ts";
import { fixTask } from "./engine-tasks.ts";
import { openWeakenings, weakeningFailures } from "./objections.ts";
import { isClosing } from "./phase.ts";
import { baselineQuestion, overwrittenQuestion, redQuestion, straysQuestion } from "./questions.ts";
import { strayWeakenedQuestion, weakenedQuestion } from "./review-questions.ts";
import { sortFailures } from "./screens.ts";
import { newFailures, passedWriters, tasksOfWave } from "./select.ts";
import type { SessionState } from "./state.ts";

const MAX_REPAIR_ROUNDS = 2;
const waveEnded = (): Decision => record({ type: "wave-ended" });

/** Has the working tree inspected, and asks about overwritten work and changes that nobody owns. */
export function decideStrays(state: SessionState): Decision | undefined {
  const { inspection } = state.checkpoint;
  if (inspection?.overwritten?.length) {
    return ask(overwrittenQuestion(state, inspection.overwritten));
  }

  // Dispatching a read-only agent keeps the checkpoint, but such an agent can still change files
  // through Bash, so inspect again after one has run.
  if (!inspection || state.agentsBegan) return doChore({ kind: "inspect" });
  return inspection.strays.length > 0 ? ask(straysQuestion(state, inspection)) : undefined;
}

/** The last wave always gets the full gate, so that a repair can still be made before close. */
function gateAfterWave(state: SessionState): "incremental" | "full-gate" | undefined {
  const writers = tasksOfWave(state).filter(({ task, start }) => start && isWriter(task));
  if (state.workWithheld) return undefined;
  if (state.wave === state.waves.length - 1 && passedWriters(state).length > 0) return "full-gate";
  if (writers.length === 0) return undefined;
  return writers.some(({ task }) => task.role === "quality") ? "full-gate" : "incremental";
}

/**
 * Sends weakened checks back to an agent, once in a wave. After that, during a close, and for files
 * that no task changed, the user is asked. So they are at once where only behaviour has changed,
 * since no agent can say whether that was meant.
 */
export function decideWeakenings(
  state: SessionState,
  { awaitsReview = false } = {},
): Decision | undefined {
  if (state.checkpoint.inspection?.integrity.oldTests === "due")
    return doChore({ kind: "inspect" });

  const weakenings = openWeakenings(state, { awaitsReview });
  if (weakenings.length === 0) return undefined;

  const strays = weakenings.filter(({ file }) => state.ownership.left.has(file));
  if (strays.length > 0) return ask(strayWeakenedQuestion(state, strays));

  const isInAdoptedFile = weakenings.some(({ file }) => state.ownership.adopted.has(file));
  if (
    isClosing(state) ||
    state.weakeningFixAdded ||
    isInAdoptedFile ||
    weakenings.every(({ kind }) => kind === "behaviour-changed") ||
    passedWriters(state).length === 0
  ) {
    return ask(weakenedQuestion(state, weakenings));
  }

  const failures = weakeningFailures(weakenings);
  const task = fixTask(
    state,
    "Put the checks back, and fix the code instead",
    describeGateFailures(failures),
  );
  return record({ type: "task-added", task }, { type: "checks-returned" });
}

/** Failing old tests go to the reviewer first. The user gets those that are left without a verdict. */
function decideIntegrityAndReview(state: SessionState): Decision | undefined {
  const awaitsReview = state.pinned.config.review !== "off";
  return (
    decideWeakenings(state, { awaitsReview }) ?? decideReview(state) ?? decideWeakenings(state)
  );
}

const countProblems = (failures: readonly GateFailure[]): number =>
  failures.reduce((sum, { diagnostics }) => sum + Math.max(1, diagnostics.length), 0);

/** New failures become a fix task in the next wave, as long as they fall from wave to wave. */
function afterIncremental(state: SessionState, run: GateRun): Decision {
  const failures = passedWriters(state).length > 0 ? newFailures(state, run) : [];
  const previous = state.gates.findLast(({ wave }) => wave === state.wave - 1)?.run;
  const before = previous ? countProblems(newFailures(state, previous)) : 0;
  if (before > 0 && countProblems(failures) >= before) return ask(redQuestion(state, failures, {}));

  const due = decideIntegrityAndReview(state);
  if (due) return due;
  if (failures.length === 0) return waveEnded();

  const task = fixTask(
    state,
    "Fix what the incremental gate found",
    describeGateFailures(failures),
  );
  return record({ type: "wave-ended" }, { type: "task-added", task });
}

/** Failures are repaired within the same wave. When the rounds are used up, the user is asked. */
function afterFullGate(state: SessionState, run: GateRun): Decision {
  const { failures, question } = sortFailures(state, run);
  if (failures.length === 0) {
    // The review comes before the user looks at pages, since its fixes may change them again.
    return decideIntegrityAndReview(state) ?? (question ? ask(question) : waveEnded());
  }
  if (state.baselineAccepted === null && newFailures(state, run).length === 0) {
    return ask(baselineQuestion(state));
  }
  if (state.repairs >= MAX_REPAIR_ROUNDS || passedWriters(state).length === 0) {
    return ask(redQuestion(state, failures, {}));
  }

  const task = fixTask(state, "Repair the full gate", describeGateFailures(failures));
  return record({ type: "task-added", task }, { type: "repair-started" });
}

/** The checks between a wave whose tasks are all settled and the next one. */
export function decideWaveEnd(state: SessionState): Decision {
  const strays = decideStrays(state);
  if (strays) return strays;

  const variant = gateAfterWave(state);
  if (!variant) return waveEnded();

  const { gate } = state.checkpoint;
  if (gate?.variant !== variant) return doChore({ kind: "gate", variant });
  return variant === "incremental" ? afterIncremental(state, gate) : afterFullGate(state, gate);
}
