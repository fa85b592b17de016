import type { Chore, Move } from "../../engine/decision.ts";
import { repairOffer } from "../../engine/lesser-findings.ts";
import { endingOf } from "../../engine/phase.ts";
import { openBaselineQuestion } from "../../engine/questions.ts";
import {
  agentFor,
  idsOf,
  isUnapproved,
  modelFor,
  plannedOnly,
  roleOfWave,
  tasksWithIds,
} from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { unreachable } from "../../errors/causes.ts";
import { COORDINATOR } from "../../plan/types.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { clip, count, listSome, oneLine } from "../../text/phrases.ts";
import { briefFile, planFile, type Session } from "../journal/session-files.ts";
import { markerLine, pointerTo } from "./marker.ts";
import { showWaves } from "./show-waves.ts";
import { type Launch, type ShownWave, type Step, showQuestion, type WholeSummary } from "./step.ts";
import { type Summary, summarise } from "./summary.ts";
import { describeWorkflow, summariseWorkflow } from "./workflow-summary.ts";

const REASONS_SHOWN = 3;

const CHORE_NAMES: Record<Chore["kind"], string> = {
  baseline: "the baseline gate",
  verify: "the acceptance",
  merge: "merging a worktree",
  "save-work": "saving unfinished work",
  park: "parking unfinished work",
  "put-back": "putting files back",
  steps: "the workflow's commands",
  "outside-review": "the other reviewers",
  "challenge-plan": "the review of the plan",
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
  const model = modelFor(state, task);
  return {
    id: task.id,
    kind: task.kind,
    agent: agentFor(state, task),
    ...(model && { model }),
    ...(worktree && { cwd: worktree.path }),
    prompt: `${markerLine(session.id, task.id)}\n${pointerTo(brief)}`,
  };
}

/** Why a task is started that the user did not plan, or is started again. */
function reasonFor({ task, failure, failures }: TaskState): string {
  const gist = (text: string): string => clip(oneLine(text.split("\n", 2).join(" ")), 240);
  if (failures > 0 && failure) return `${task.id}: ${gist(failure)}`;
  return task.kind === "fix" ? `${task.title}: ${gist(task.brief)}` : "";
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
  const reasons = tasksWithIds(state, ids).map(reasonFor).filter(Boolean).slice(0, REASONS_SHOWN);
  const say = [
    `${news}Wave ${wave} of ${state.waves.length} (${role}): ${how} ${listSome(ids)}.`,
    ...reasons,
  ].join(" ");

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

/** Of a revision, only the tasks that ask for more: the user has seen the others. */
function wavesToApprove(state: SessionState): ShownWave[] {
  const waves = showWaves(state);
  if (!state.approved) return waves;

  const isNew = ({ id }: { id: string }): boolean =>
    tasksWithIds(state, [id]).some(({ task }) => isUnapproved(state, task));
  return waves
    .map(({ wave, role, tasks }) => ({ wave, role, tasks: tasks.filter(isNew) }))
    .filter(({ tasks }) => tasks.length > 0);
}

function askForApproval({ pinned: { workflow }, approved, tasks, waves }: SessionState): string {
  if (workflow) return `The workflow ${workflow.name} is new or has changed. Type /go to run it.`;
  if (approved) {
    return "The revised plan asks for more than you approved. Type /go to approve it; approved tasks go on meanwhile.";
  }
  return `${count(tasks.size, "task")} in ${count(waves.length, "wave")}. Type /go to run ${tasks.size === 1 ? "it" : "them"}.`;
}

function approvalStep(session: Session, state: SessionState): Step {
  const baseline = openBaselineQuestion(state);
  const unseen = state.pinned.workflow?.unseen;
  const { isCurrent, objections, failures } = state.planReview;
  const standing = isCurrent ? [...objections, ...failures] : [];

  return {
    action: "await-approval",
    say: askForApproval(state),
    session: session.id,
    waves: wavesToApprove(state),
    ...(state.unapproved.length > 0 && { changes: state.unapproved }),
    ...(standing.length > 0 && { objections: standing }),
    ...(unseen && { workflow: { file: unseen.file, text: unseen.text } }),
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

function tally(state: SessionState, { passed, carried, gate }: Summary): string {
  if (state.pinned.workflow) return describeWorkflow(state);
  if (state.pinned.quick) return `Checked: ${gate}.`;
  return `${count(passed.length, "task")} passed, ${carried.length} carried over.`;
}

/** The summary, with a workflow's steps. Their outputs are in the session's folder. */
function wholeSummary(session: Session, state: SessionState): WholeSummary {
  const workflow = state.pinned.workflow && summariseWorkflow(session, state);
  return { ...summarise(state), ...(workflow && { workflow }) };
}

function describeEnding(state: SessionState, summary: Summary): string {
  const { quick } = state.pinned;
  const { outcome, notes = [] } = endingOf(state) ?? {};
  if (outcome === "abandoned" && quick) {
    return [
      "Not verified, and nothing is committed. The files are as they were left.",
      ...notes,
    ].join(" ");
  }
  if (outcome === "abandoned") return "The session is abandoned. Its work is kept.";
  if (quick && !quick.close) return tally(state, summary);

  const { commit, push } = summary;
  const committed = state.workWithheld
    ? "No code is committed, only the session's records:"
    : "Committed";
  const parts = [
    tally(state, summary),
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
      const { objections } = state.planReview;
      return {
        action: "plan",
        say:
          objections.length > 0
            ? "Reviewers object to the plan. Revise its file where they are right, before you show it."
            : "Write the plan once the scope is clear.",
        ...(objections.length > 0 && { objections }),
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
      const summary = wholeSummary(session, state);
      const offer = repairOffer(state);
      return {
        action: "close",
        say: `${tally(state, summary)} ${offer ? `${offer.text} Say so, or type` : "Type"} /close to verify and commit.`,
        session: id,
        summary,
        ...(offer && { question: showQuestion(offer), command: answerCommand(session, offer.id) }),
      };
    }

    case "done": {
      const summary = wholeSummary(session, state);
      return { action: "done", say: describeEnding(state, summary), session: id, summary };
    }

    default:
      return unreachable(move);
  }
}
