import type { GateFailure } from "../gate/types.ts";
import { clip, count, listSome, oneLine } from "../text/phrases.ts";
import {
  describeFailedAcceptance,
  describeGateFailures,
  summariseGateFailures,
} from "./describe-failures.ts";
import type { AcceptanceResult, Inspection } from "./events.ts";
import { findOffenders } from "./offenders.ts";
import { closeOf } from "./phase.ts";
import type { CloseRequest, FileVersion, Question, Topic } from "./question.ts";
import { baselineFailures, idsOf, newFailures, passedWriters } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

/**
 * `offers` maps each choice's id to its text, or to false to leave the choice out. The first choice
 * that remains is the recommended one.
 */
export function makeQuestion(
  state: SessionState,
  topic: Topic,
  text: string,
  offers: Record<string, string | false>,
): Question {
  const choices: Question["choices"] = [];
  for (const [id, offer] of Object.entries(offers)) {
    if (offer) choices.push({ id, text: offer });
  }

  const id = topic.kind === "baseline" ? "baseline" : `q${state.questionsAsked + 1}`;
  return { id, text, choices, recommended: choices[0]?.id ?? "", topic };
}

/** The answer to a red baseline that has the gate's commands read again. */
export const CHANGE_COMMAND = "change";

export function baselineQuestion(state: SessionState): Question {
  const failures = summariseGateFailures(baselineFailures(state));
  const text = `These failed before the session began: ${failures}. May it close with them?`;
  return makeQuestion(state, { kind: "baseline" }, text, {
    require: "No: the gate has to be green",
    accept: "Yes: let exactly these failures through. Any new one still blocks",
    [CHANGE_COMMAND]:
      "Change the command: set the right one in Session Config first, and the checks run again",
  });
}

/** The question about a red baseline, which the user may answer before the engine asks it. */
export function openBaselineQuestion(state: SessionState): Question | undefined {
  return state.baselineAccepted === null && baselineFailures(state).length > 0
    ? baselineQuestion(state)
    : undefined;
}

export function blockedQuestion(
  state: SessionState,
  { task, report, blocks }: TaskState,
): Question {
  const paths = task.writes.length > 0 ? (report?.paths ?? []) : [];
  const asked = paths.length > 0 ? ` (It asks to write ${paths.join(", ")}.)` : "";
  const reason = clip(oneLine(report?.note || "no reason given"), 500);
  const text = `${task.id} is blocked: ${reason}${asked}`;

  const widen = paths.length > 0 && "Let it write there too, and start it again";
  const carry = "Carry it over to a later session";
  const retry = "Start it again as it is: the cause is fixed";

  // Widening is recommended only the first time, so that always taking the recommended answer still
  // ends the session.
  const offers = blocks === 1 ? { widen, carry, retry } : { carry, widen, retry };
  return makeQuestion(state, { kind: "blocked", task: task.id, paths }, text, offers);
}

export function straysQuestion(
  state: SessionState,
  { strays, tree }: Pick<Inspection, "strays" | "tree">,
): Question {
  const text = `${count(strays.length, "file")} changed outside every task's paths: ${listSome(strays, 20)}. The changes may be your own. If a check writes them, have git ignore them.`;
  return makeQuestion(state, { kind: "strays", paths: strays, tree }, text, {
    leave: "Leave them as they are, uncommitted. The checks still run with them",
    include: "Include them in the session's commit",
  });
}

export function overwrittenQuestion(state: SessionState, versions: FileVersion[]): Question {
  const paths = versions.map(({ path }) => path);
  const text = `Finished work was changed while other agents ran: ${listSome(paths, 20)}. The changes may be your own.`;
  return makeQuestion(state, { kind: "overwritten", versions }, text, {
    undo: "Put the finished work back, and keep these changes in a snapshot",
    include: "Include them in the session's commit",
  });
}

export function entangledQuestion(state: SessionState, paths: string[]): Question {
  const text = `In ${listSome(paths)} the session's changes cannot be separated from your own uncommitted ones.`;
  return makeQuestion(state, { kind: "entangled", paths }, text, {
    leave: "Leave those files uncommitted, with both sets of changes in them",
    include: "Commit those files whole, your changes included",
  });
}

export function branchQuestion(state: SessionState, branch: string | null): Question {
  const name = (of: string | null): string => of ?? "a detached HEAD";
  const text = `The session began on ${name(state.branch)}, but the repository is now on ${name(branch)}.`;
  return makeQuestion(state, { kind: "branch", branch }, text, {
    here: `Commit on ${name(branch)}`,
    pause: "Pause, so that I can switch back first",
  });
}

/** The text of the `carry` choice. */
export function carryOffer(
  offenders: readonly string[],
  refusedClose: CloseRequest | null,
): string {
  if (offenders.length === 0) {
    return "Commit no code: carry over what is unfinished and leave the files as they are";
  }
  return `Park ${listSome(offenders)}, carry that over at priority:high, and ${refusedClose ? "close" : "keep"} the rest`;
}

/**
 * Asked when the repair rounds are used up, and when a close is refused. `broken` holds the results
 * of each task whose acceptance no longer passes.
 */
export function redQuestion(
  state: SessionState,
  failures: readonly GateFailure[],
  broken: Record<string, AcceptanceResult[]>,
): Question {
  const brokenIds = Object.keys(broken);
  const { gate } = state.checkpoint;
  const introduced = gate ? newFailures(state, gate) : failures;
  const onlyOld = failures.length > 0 && introduced.length === 0;
  const inherited = onlyOld && brokenIds.length === 0;
  const offenders = inherited
    ? idsOf(passedWriters(state))
    : findOffenders(state, introduced, brokenIds);

  const failure = [
    describeGateFailures(failures),
    ...Object.values(broken).map(describeFailedAcceptance),
  ].join("\n\n");
  const refusedClose = closeOf(state)?.request ?? null;
  const topic: Topic = {
    kind: "red",
    cause: "gate",
    offenders,
    failure: failure.trim(),
    refusedClose,
    inherited,
  };

  const headline =
    gate?.variant === "incremental"
      ? "Failures are not falling from wave to wave"
      : "The full gate is red";
  const sentences = [
    failures.length > 0 && `${headline}: ${summariseGateFailures(failures)}.`,
    brokenIds.length > 0 && `The acceptance of ${listSome(brokenIds)} no longer passes.`,
    refusedClose && "Nothing was committed.",
  ];

  const carryAll = `Commit no code: park ${listSome(offenders)}, and carry that over until the gate is fixed`;
  return makeQuestion(state, topic, sentences.filter(Boolean).join(" "), {
    carry: inherited && offenders.length > 0 ? carryAll : carryOffer(offenders, refusedClose),
    repair: passedWriters(state).length > 0 && "Run another repair round",
    recheck: "Check again: I have fixed it",
    accept: onlyOld && "Let these failures through: they were there before the session",
  });
}
