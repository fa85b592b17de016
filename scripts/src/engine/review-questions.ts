import type { GateFailure } from "../gate/types.ts";
import type { Weakening } from "../integrity/kinds.ts";
import { clip, listSome, oneLine } from "../text/phrases.ts";
import { describeGateFailures, summariseGateFailures } from "./describe-failures.ts";
import { weakeningFailures } from "./objections.ts";
import { findOffenders } from "./offenders.ts";
import { closeOf } from "./phase.ts";
import type { Question, RedTopic } from "./question.ts";
import { carryOffer, question } from "./questions.ts";
import { idsOf, reviewedTasks } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

export function reviewQuestion(
  state: SessionState,
  failures: readonly GateFailure[],
  lead: string,
): Question {
  const offenders = findOffenders(
    state,
    failures,
    failures.length > 0 ? [] : idsOf(reviewedTasks(state)),
  );
  const refusedClose = closeOf(state)?.request ?? null;
  const text = failures.length > 0 ? `${lead}: ${summariseGateFailures(failures)}.` : `${lead}.`;
  const failure = describeGateFailures(failures) || text;

  return question(state, { kind: "red", cause: "review", offenders, failure, refusedClose }, text, {
    carry: carryOffer(offenders, refusedClose),
    repair: "Have an agent try to fix it",
    allow: "Go on with it as it is: the reviewer is wrong, or it can wait",
  });
}

export function unreviewedQuestion(state: SessionState, reviewer: TaskState): Question {
  const offenders = findOffenders(state, [], idsOf(reviewedTasks(state)));
  const text = `Wave ${state.wave + 1} has no valid review: ${clip(oneLine(reviewer.failure ?? "the reviewer did not finish"), 300)}`;
  return question(
    state,
    { kind: "red", cause: "review", offenders, failure: text, refusedClose: null },
    text,
    {
      carry: carryOffer(offenders, null),
      review: "Review it again",
      allow: "Go on without a review",
    },
  );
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
  const text = `The checks were made easier, and no approved task declared it: ${summariseGateFailures(failures)}.`;

  return question(state, topic, text, {
    carry: carryOffer(topic.offenders, topic.refusedClose),
    repair: "Have an agent put the checks back",
    ...WEAKENED_OFFERS,
  });
}

/** For changes that were left uncommitted. No task may write those files, and parking one would not fix them. */
export function strayWeakenedQuestion(
  state: SessionState,
  weakenings: readonly Weakening[],
): Question {
  const paths = [...new Set(weakenings.map(({ file }) => file))];
  const versions = paths.map((path) => ({ path, tree: state.pinned.tree }));
  const topic = { ...weakenedTopic(state, weakenings, []), versions };
  const text = `Changes that stay out of the commit make the checks easier: ${summariseGateFailures(weakeningFailures(weakenings))}.`;

  // A file is put back once, so that taking every recommendation still ends the session.
  const cameBack = state.undone.some(({ files }) => files.some((file) => paths.includes(file)));
  return question(state, topic, text, {
    undo:
      !cameBack &&
      `Put ${listSome(paths)} back as at the session's start, and keep the changes in a snapshot`,
    carry: carryOffer([], topic.refusedClose),
    ...WEAKENED_OFFERS,
  });
}
