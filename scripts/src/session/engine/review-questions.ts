import type { GateFailure } from "../../gate/types.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { describeGateFailures, summariseGateFailures } from "./describe-failures.ts";
import { findOffenders } from "./offenders.ts";
import type { Question } from "./question.ts";
import { carryOffer, question } from "./questions.ts";
import { idsOf, reviewedTasks } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

export function reviewQuestion(state: SessionState, failures: readonly GateFailure[], lead: string): Question {
  const offenders = findOffenders(state, failures, failures.length > 0 ? [] : idsOf(reviewedTasks(state)));
  const refusedClose = state.closing?.request ?? null;
  const text = failures.length > 0 ? `${lead}: ${summariseGateFailures(failures)}.` : `${lead}.`;
  const failure = describeGateFailures(failures) || text;
  return question(state, { kind: "red", cause: "review", offenders, failure, refusedClose }, text, {
    carry: carryOffer(offenders, refusedClose),
    repair: "Have an agent try to mend it",
    allow: "Go on with it as it is: the reviewer is wrong, or it can wait",
  });
}

export function unreviewedQuestion(state: SessionState, reviewer: TaskState): Question {
  const offenders = findOffenders(state, [], idsOf(reviewedTasks(state)));
  const text = `Wave ${state.wave + 1} has no valid review: ${clip(oneLine(reviewer.failure ?? "the reviewer did not finish"), 300)}`;
  return question(state, { kind: "red", cause: "review", offenders, failure: text, refusedClose: null }, text, {
    carry: carryOffer(offenders, null),
    review: "Review it again",
    allow: "Go on without a review",
  });
}

export function weakenedQuestion(state: SessionState, failures: readonly GateFailure[], keys: string[]): Question {
  const offenders = findOffenders(state, failures, []);
  const refusedClose = state.closing?.request ?? null;
  const text = `The checks were made easier, and no approved task declared it: ${summariseGateFailures(failures)}.`;
  const topic = {
    kind: "red",
    cause: "weakened",
    offenders,
    failure: describeGateFailures(failures),
    refusedClose,
    keys,
  } as const;
  return question(state, topic, text, {
    carry: carryOffer(offenders, refusedClose),
    repair: "Have an agent put the checks back",
    recheck: "Check again: I have mended it",
    allow: "Let exactly these changes through: they are intended",
  });
}
