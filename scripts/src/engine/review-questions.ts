import type { GateFailure } from "../gate/types.ts";
import type { Weakening } from "../integrity/kinds.ts";
import { clip, listSome, oneLine } from "../text/phrases.ts";
import { describeGateFailures, summariseGateFailures } from "./describe-failures.ts";
import { objectionsOf, reviewersOf, weakeningFailures } from "./objections.ts";
import { findOffenders } from "./offenders.ts";
import { closeOf } from "./phase.ts";
import type { Question, RedTopic } from "./question.ts";
import { carryOffer, makeQuestion } from "./questions.ts";
import { idsOf, reviewedTasks } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

export function reviewQuestion(
  state: SessionState,
  failures: readonly GateFailure[],
  headline: string,
): Question {
  // With no finding to point at a task, all the reviewed ones are to blame.
  const blamed = failures.length > 0 ? [] : idsOf(reviewedTasks(state));
  const offenders = findOffenders(state, failures, blamed);
  const refusedClose = closeOf(state)?.request ?? null;
  const text =
    failures.length > 0 ? `${headline}: ${summariseGateFailures(failures)}.` : `${headline}.`;
  const failure = describeGateFailures(failures) || text;
  const keys = objectionsOf(reviewersOf(state)).bent.flatMap((verdict) => verdict.keys);
  const topic: RedTopic = { kind: "red", cause: "review", offenders, failure, refusedClose, keys };

  return makeQuestion(state, topic, text, {
    carry: carryOffer(offenders, refusedClose),
    repair: "Have an agent try to fix it",
    allow: "Go on with it as it is: the reviewer is wrong, or it can wait",
  });
}

export function unreviewedQuestion(state: SessionState, reviewer: TaskState): Question {
  const offenders = findOffenders(state, [], idsOf(reviewedTasks(state)));
  const reason = clip(oneLine(reviewer.failure ?? "the reviewer did not finish"), 300);
  const text = `Wave ${state.wave + 1} has no valid review: ${reason}`;
  const topic: RedTopic = {
    kind: "red",
    cause: "review",
    offenders,
    failure: text,
    refusedClose: null,
  };

  return makeQuestion(state, topic, text, {
    carry: carryOffer(offenders, null),
    review: "Review it again",
    allow: "Go on without a review",
  });
}

function weakenedTopic(
  state: SessionState,
  weakenings: readonly Weakening[],
  offenders: string[],
): RedTopic {
  return {
    kind: "red",
    cause: "weakened",
    offenders,
    failure: describeGateFailures(weakeningFailures(weakenings)),
    refusedClose: closeOf(state)?.request ?? null,
    keys: weakenings.map(({ key }) => key),
  };
}

const WEAKENED_OFFERS = {
  recheck: "Check again: I have fixed it",
  allow: "Let exactly these changes through: they are intended",
};

export function weakenedQuestion(state: SessionState, weakenings: readonly Weakening[]): Question {
  const failures = weakeningFailures(weakenings);
  const topic = weakenedTopic(state, weakenings, findOffenders(state, failures, []));
  const headline = weakenings.every(({ kind }) => kind === "behaviour-changed")
    ? "Tests were changed, and the old ones fail on the new code. Neither the plan nor a reviewer says that this was meant"
    : "The checks were made easier, and no approved task declared it";
  const text = `${headline}: ${summariseGateFailures(failures)}.`;

  return makeQuestion(state, topic, text, {
    carry: carryOffer(topic.offenders, topic.refusedClose),
    repair: "Have an agent put the checks back",
    ...WEAKENED_OFFERS,
  });
}

/**
 * For weakenings in changes that were left uncommitted. No task may write those files, and parking
 * a task would not remove the changes, so neither is offered.
 */
export function strayWeakenedQuestion(
  state: SessionState,
  weakenings: readonly Weakening[],
): Question {
  const paths = [...new Set(weakenings.map(({ file }) => file))];
  const versions = paths.map((path) => ({ path, tree: state.pinned.tree }));
  const topic = { ...weakenedTopic(state, weakenings, []), versions };
  const summary = summariseGateFailures(weakeningFailures(weakenings));
  const text = `Changes that stay out of the commit make the checks easier: ${summary}.`;

  // Undo is offered once for a file, so that always taking the recommended answer still ends the
  // session.
  const cameBack = state.undone.some(({ files }) => files.some((file) => paths.includes(file)));
  return makeQuestion(state, topic, text, {
    undo:
      !cameBack &&
      `Put ${listSome(paths)} back as at the session's start, and keep the changes in a snapshot`,
    carry: carryOffer([], topic.refusedClose),
    ...WEAKENED_OFFERS,
  });
}
