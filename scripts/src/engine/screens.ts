// A page that looks different is a fault or the point of the work, and only the user can say which.
import { awaitsAcceptance, shotLines, shotName } from "../gate/screens/describe-shot.ts";
import type { Diagnostic, GateFailure, GateRun, Screenshot } from "../gate/types.ts";
import { listSome } from "../text/phrases.ts";
import type { SessionEvent } from "./events.ts";
import { findOffenders } from "./offenders.ts";
import { closeOf, isClosing } from "./phase.ts";
import type { Question, RedTopic } from "./question.ts";
import { carryOffer, makeQuestion } from "./questions.ts";
import { blockingFailures, idsOf, passedWriters, plannedOnly } from "./select.ts";
import type { SessionState, TaskState } from "./state.ts";

const SHOTS_SHOWN = 8;

const tasksNaming = (state: SessionState, page: string): TaskState[] =>
  passedWriters(state).filter(({ task }) => task.accept.some(({ screen }) => screen === page));

/** A change that no task announced goes to an agent first, once, since it may be a side effect. */
function isForAgent(state: SessionState, { page, status }: Screenshot): boolean {
  const mayRepair = state.repairs === 0 && !isClosing(state) && !state.pinned.quick;
  return (
    status === "changed" &&
    mayRepair &&
    passedWriters(state).length > 0 &&
    tasksNaming(state, page).length === 0
  );
}

function keepIntended(state: SessionState): Diagnostic {
  const titles = plannedOnly(passedWriters(state)).map(({ task }) => `"${task.title}"`);
  const message = `Look at the pictures, and undo only side effects. Where a difference follows from what was asked for (${listSome(titles)}), leave it and report done: the user is then shown it.`;
  return { file: null, line: null, test: null, message };
}

function screensQuestion(state: SessionState, shots: Screenshot[], failure: GateFailure): Question {
  const named = idsOf(shots.flatMap(({ page }) => tasksNaming(state, page)));
  const isUnannounced = shots.some(({ page }) => tasksNaming(state, page).length === 0);
  const offenders = findOffenders(
    state,
    isUnannounced || named.length === 0 ? [failure] : [],
    named,
  );
  const refusedClose = closeOf(state)?.request ?? null;
  const topic: RedTopic = {
    ...{ kind: "red", cause: "screens", offenders, refusedClose, shots },
    failure: ["The user did not accept how these pages look.", ...shots.flatMap(shotLines)].join(
      "\n",
    ),
  };

  const others = shots.slice(SHOTS_SHOWN).map(shotName);
  const lines = [
    shots.length > 0
      ? "These pages await your acceptance:"
      : `No page was checked. ${failure.tail}`,
    ...shots.slice(0, SHOTS_SHOWN).flatMap(shotLines),
    others.length > 0 && `The same folder has the pictures of ${listSome(others)}.`,
    refusedClose && "Nothing was committed.",
  ];
  return makeQuestion(state, topic, lines.filter(Boolean).join("\n"), {
    carry: carryOffer(offenders, refusedClose),
    accept:
      shots.length > 0 && "They look right: make these pictures the baselines, and commit them",
    repair:
      shots.length > 0 &&
      passedWriters(state).length > 0 &&
      "They look wrong: have an agent fix them",
    recheck: "Check again: I have changed something",
  });
}

interface SortedFailures {
  /** Those that an agent could repair. */
  failures: GateFailure[];
  /** What is left for the user once there are none. */
  question?: Question;
}

/** A gate's blocking failures, apart from the pictures that the user has to look at. */
export function sortFailures(state: SessionState, run: GateRun): SortedFailures {
  const failures = blockingFailures(state, run);
  const check = run.checks.find(({ screens, status }) => screens && status === "fail");
  if (!check) return { failures };

  const own = failures.find((failure) => failure.check === check.name);
  const others = failures.filter((failure) => failure !== own);
  if (own && check.fault === "missing-tool") {
    return { failures: others, question: screensQuestion(state, [], own) };
  }

  // A page that a task names must be settled even if the check does not block.
  const open = (check.screens ?? [])
    .filter(awaitsAcceptance)
    .filter(({ page }) => own || tasksNaming(state, page).length > 0);
  if (open.length === 0) return { failures };

  const shots = open.filter((shot) => !isForAgent(state, shot));
  const left = (own?.diagnostics ?? []).filter(
    ({ test }) => !shots.map(shotName).includes(`${test}`),
  );
  const advice = shots.length < open.length ? [keepIntended(state)] : [];
  const whole = own ?? { check: check.name, command: null, diagnostics: [], tail: "", log: null };
  return {
    failures:
      left.length > 0 ? [...others, { ...whole, diagnostics: [...advice, ...left] }] : others,
    question: screensQuestion(state, shots, whole),
  };
}

/** The caller has written the baselines. They join the session's commit. */
export function screensAccepted(shots: readonly Screenshot[]): SessionEvent[] {
  const hashes = Object.fromEntries(shots.map(({ baseline, hash }) => [baseline, hash ?? ""]));
  return [
    { type: "screens-accepted", hashes },
    { type: "files-adopted", paths: Object.keys(hashes), whole: true },
  ];
}
