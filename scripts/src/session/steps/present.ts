import type { Chore, Move } from "../../engine/decision.ts";
import { endingOf } from "../../engine/phase.ts";
import { openBaselineQuestion } from "../../engine/questions.ts";
import { agentFor, idsOf, plannedOnly, roleOfWave, tasksWithIds } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { unreachable } from "../../errors/causes.ts";
import { COORDINATOR } from "../../plan/types.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { count, listSome } from "../../text/phrases.ts";
import { briefFile, planFile, type Session } from "../journal/session-files.ts";
import { markerLine } from "./marker.ts";
import { showWaves } from "./show-waves.ts";
import { type Launch, type Step, showQuestion } from "./step.ts";
import { type Summary, summarise } from "./summary.ts";

const CHORE_NAMES: Record<Chore["kind"], string> = {
  baseline: "the baseline gate",
  verify: "the acceptance",
  merge: "merging a worktree",
  "save-work": "saving unfinished work",
  park: "parking unfinished work",
  "put-back": "putting files back",
  inspect: "the scope check",
  gate: "the gate",
  recheck: "every acceptance",
  stop: "the project's own checks",
  commit: "the commit",
  push: "the push",
  "file-issues": "the tracker",
  finish: "the record",
};

export const sessionCommand = (session: Pick<Session, "id">, ...args: string[]): string =>
  wavegateCommand(...args, "--session", session.id);

export const answerCommand = (session: Pick<Session, "id">, question: string): string =>
  `${sessionCommand(session, "answer")} ${question} <choice>`;

function launchOf(session: Session, state: SessionState, { task, worktree }: TaskState): Launch {
  const brief = briefFile(session, task.id);
  return {
    id: task.id,
    kind: task.kind,
    agent: agentFor(state, task),
    ...(task.model && { model: task.model }),
    ...(worktree && { cwd: worktree.path }),
    prompt: `${markerLine(session.id, task.id)}\nRead your brief and do what it says: ${brief}`,
  };
}

function dispatchStep(session: Session, state: SessionState, ids: string[]): Step {
  const tasks = tasksWithIds(state, ids).map((entry) => launchOf(session, state, entry));
  const wave = state.wave + 1;
  const role = roleOfWave(state);
  const how = tasks.every(({ agent }) => agent === COORDINATOR) ? "doing" : "starting";

  const setAside = plannedOnly(tasksWithIds(state, state.setAside.told));
  const sentBack = ids.filter((id) => state.tasks.get(id)?.failures);
  const news = [
    setAside.length > 0 ? `Unfinished and set aside: ${listSome(idsOf(setAside))}. ` : "",
    sentBack.length > 0 ? `Failed and sent back: ${listSome(sentBack)}. ` : "",
  ].join("");
  const say = `${news}Wave ${wave} of ${state.waves.length} (${role}): ${how} ${listSome(ids)}.`;

  return {
    action: "dispatch",
    say,
    session: session.id,
    wave,
    role,
    tasks,
    command: sessionCommand(session, "next"),
  };
}

function approvalStep(session: Session, state: SessionState): Step {
  const baseline = openBaselineQuestion(state);
  const say = state.approved
    ? "The revised plan asks for more than you approved. Type /go to approve it."
    : `${count(state.tasks.size, "task")} in ${count(state.waves.length, "wave")}. Type /go to run them.`;

  return {
    action: "await-approval",
    say,
    session: session.id,
    waves: showWaves(state),
    ...(state.unapproved.length > 0 && { changes: state.unapproved }),
    ...(baseline && {
      question: showQuestion(baseline),
      command: answerCommand(session, baseline.id),
    }),
  };
}

function waitStep(session: Session, move: Extract<Move, { action: "wait" }>): Step {
  const step = {
    action: "wait",
    on: move.on,
    session: session.id,
    command: sessionCommand(session, "next"),
  } as const;
  if (move.on === "agents") {
    return { ...step, say: `Waiting for ${listSome(move.running)}.`, running: move.running };
  }
  if (move.on === "user") {
    return {
      ...step,
      say: "The session is paused. Type /go to go on.",
      running: [],
      command: sessionCommand(session, "session", "resume"),
    };
  }

  const { chore } = move;
  const name =
    chore.kind === "verify" ? `the acceptance of ${chore.task}` : CHORE_NAMES[chore.kind];

  return {
    ...step,
    say: `Still at work on ${name}.`,
    running: [chore.kind === "verify" ? chore.task : chore.kind],
  };
}

const tally = ({ passed, carried }: Summary): string =>
  `${count(passed.length, "task")} passed, ${carried.length} carried over.`;

function describeEnding(state: SessionState, summary: Summary): string {
  if (endingOf(state)?.outcome === "abandoned") {
    return "The session is abandoned. Its work is kept.";
  }

  const { commit, push } = summary;
  const committed = state.workWithheld
    ? "No code is committed, only the session's records:"
    : "Committed";
  const parts = [
    tally(summary),
    commit ? `${committed} ${commit.slice(0, 7)}.` : "Nothing to commit.",
    push?.message,
    push?.hint,
  ];

  return parts.filter(Boolean).join(" ");
}

/** Puts a move into words and commands. */
export function present(session: Session, state: SessionState, move: Move): Step {
  const { id } = session;
  switch (move.action) {
    case "plan": {
      const file = planFile(session);
      return {
        action: "plan",
        say: "Agree the scope, then write the plan.",
        session: id,
        plan_file: file,
        command: sessionCommand(session, "plan", "submit", file),
      };
    }

    case "await-approval":
      return approvalStep(session, state);

    case "dispatch":
      return dispatchStep(session, state, move.tasks);

    case "wait":
      return waitStep(session, move);

    case "ask":
      return {
        action: "ask",
        say: move.question.text,
        session: id,
        question: showQuestion(move.question),
        command: answerCommand(session, move.question.id),
      };

    case "close": {
      const summary = summarise(state);
      return {
        action: "close",
        say: `${tally(summary)} Type /close to verify and commit.`,
        session: id,
        summary,
      };
    }

    case "done": {
      const summary = summarise(state);
      return { action: "done", say: describeEnding(state, summary), session: id, summary };
    }

    default:
      return unreachable(move);
  }
}
