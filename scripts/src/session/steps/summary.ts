import type { Parked } from "../../engine/events.ts";
import { deliveryOf, endingOf } from "../../engine/phase.ts";
import {
  acceptedChecks,
  droppedTasks,
  finishedIssues,
  plannedOnly,
  tasksFailingRecheck,
  tasksIn,
} from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import type { GateRun } from "../../gate/types.ts";
import type { PushResult } from "../../git/push.ts";
import { commandsOf, statementsOf } from "../../plan/types.ts";
import { ownCommand } from "../../process/own-command.ts";
import { quotePosix } from "../../process/quote.ts";
import { clip, listSome, oneLine } from "../../text/phrases.ts";
import { remainingFindings, reviewNotes, verdictsOn } from "./review-summary.ts";

const FILES_SHOWN = 30;

export interface Summary {
  goal: string | null;
  /** `proved` counts commands that the engine ran. Criteria in words are `judged` met by a reviewer, or `unproved`. */
  passed: { id: string; title: string; proved: number; judged?: string[]; unproved?: string[] }[];
  carried: { id: string; title: string; reason: string; issue?: number | null; restore?: string }[];
  gate: string;
  /** What reviewers found and no later review has cleared. */
  findings: string[];
  /** The `SPEC_DEVIATION:` comments that the session added. */
  deviations: string[];
  commit?: string | null;
  /** How many the commit changes, Wavegate's records aside. */
  files?: number;
  finished_issues?: number[];
  /** Present when the gate ran, and left as they were. */
  uncommitted?: string[];
  push?: PushResult;
  mirror?: PushResult;
  pull_request?: string;
  notes: string[];
}

/** A cherry-pick can merge with later work, but refuses a file that has uncommitted changes. */
export const restoreCommand = ({ ref, shared }: Parked): string =>
  shared
    ? `git diff-tree -p --binary ${quotePosix(ref)} | git apply`
    : `git cherry-pick --no-commit ${quotePosix(ref)}`;

/** A gate run in a line. */
export function describeGate(state: SessionState, run: GateRun | null | undefined): string {
  if (!run) return "not run";
  const accepted = acceptedChecks(state, run);
  const checks = run.checks.map(({ name, status }) => `${name} ${status}`).join(", ");
  return accepted.length > 0
    ? `${checks}; failures from before the session accepted in ${accepted.join(", ")}`
    : checks;
}

function notesOf(state: SessionState): string[] {
  const { workWithheld, ownership } = state;
  const { commit, filed } = deliveryOf(state) ?? {};
  const ended = endingOf(state);
  const hidden = (commit?.uncommitted.length ?? 0) - FILES_SHOWN;
  const dropped = droppedTasks(state).map(({ id, title }) => `${id} (${title})`);
  const { overtaken } = tasksFailingRecheck(state, state.checkpoint.recheck?.results ?? {});

  return [
    overtaken.length > 0 &&
      `The acceptance of ${listSome(overtaken)} no longer passes. Later git work may explain that: check that its result stands.`,
    dropped.length > 0 && `Approved, but dropped by a revision and not done: ${listSome(dropped)}.`,
    workWithheld &&
      "No code is committed, because the gate stayed red. The files are as they were.",
    ownership.withheld.size > 0 &&
      `The session's changes to ${[...ownership.withheld].join(", ")} are left uncommitted.`,
    ended?.keptAt && `The work is still in your working tree, and a copy is on ${ended.keptAt}.`,
    ended?.rescued &&
      `The session changed lines that you had not committed, in ${listSome(ended.rescued.files)}. See your version: ${ownCommand("snapshot", "diff", ended.rescued.snapshot)}`,
    ...state.undone.map(
      ({ files, snapshot }) =>
        `Changes to ${listSome(files)} were undone. See them: ${ownCommand("snapshot", "diff", snapshot)}`,
    ),
    hidden > 0 && `${hidden} more files are uncommitted.`,
    ...tasksIn(state, "carried").map(
      ({ task, lastParked }) =>
        task.kind === "fix" &&
        lastParked &&
        `The changes of ${task.id} (${task.title}) are parked. To get them back: ${restoreCommand(lastParked)}`,
    ),
    ...state.leftovers.map(
      ({ task, path, files }) =>
        `Changes of ${task} to ${listSome(files)} were not merged as they were. They are kept in ${path}.`,
    ),
    ...[...state.tasks.values()].map(
      ({ task, worktree }) => ended && worktree && `The work of ${task.id} is in ${worktree.path}.`,
    ),
    ...reviewNotes(state),
    ...new Set([...state.stops.values()].flatMap(({ notes }) => notes)),
    ...(filed?.notes ?? []),
    ...(ended?.notes ?? []),
  ].filter((note) => typeof note === "string");
}

function describePassed(state: SessionState): Summary["passed"] {
  const verdicts = verdictsOn(state);
  return plannedOnly(tasksIn(state, "passed")).map(({ task }) => {
    const judged = statementsOf(task).filter((_, at) => verdicts.get(`${task.id}#${at + 1}`)?.met);
    const unproved = statementsOf(task).filter((says) => !judged.includes(says));
    const { id, title } = task;

    return {
      id,
      title,
      proved: commandsOf(task).length,
      ...(judged.length > 0 && { judged }),
      ...(unproved.length > 0 && { unproved }),
    };
  });
}

/** What the session has come to, from its journal and not from any agent's account. */
export function summarise(state: SessionState): Summary {
  const { commit, push, mirror, filed } = deliveryOf(state) ?? {};
  return {
    goal: state.goal,
    passed: describePassed(state),
    carried: plannedOnly(tasksIn(state, "carried")).map(
      ({ task, giveUp, failure, report, lastParked: parked }) => ({
        id: task.id,
        title: task.title,
        reason: [giveUp?.reason, clip(oneLine(failure ?? report?.note ?? ""), 200)]
          .filter(Boolean)
          .join(" "),
        ...(filed && {
          issue: filed.issues.find((issue) => issue.task === task.id)?.issue ?? null,
        }),
        ...(parked && { restore: restoreCommand(parked) }),
      }),
    ),
    findings: remainingFindings(state),
    deviations: state.deviations
      .slice(0, FILES_SHOWN)
      .map(({ file, line, text }) => `${file}:${line} ${text}`),
    gate: describeGate(state, state.gates.at(-1)?.run),
    ...(commit && {
      commit: commit.id,
      files: commit.files.length,
      finished_issues: finishedIssues(state),
      uncommitted: commit.uncommitted.slice(0, FILES_SHOWN),
    }),
    ...(push && { push }),
    ...(mirror && { mirror }),
    ...(filed?.pullRequest && { pull_request: filed.pullRequest }),
    notes: notesOf(state),
  };
}
