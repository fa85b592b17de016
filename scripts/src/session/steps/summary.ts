import type { GateRun } from "../../gate/types.ts";
import type { PushResult } from "../../git/push.ts";
import { commandsOf, statementsOf } from "../../plan/types.ts";
import { quotePosix } from "../../process/quote.ts";
import type { Parked } from "../engine/events.ts";
import { acceptedChecks, plannedOnly, tasksIn } from "../engine/select.ts";
import type { SessionState } from "../engine/state.ts";

const FILES_SHOWN = 30;

export interface Summary {
  goal: string | null;
  /** `proved` counts commands that the engine ran; `unproved` are criteria in words that nobody has judged. */
  passed: { id: string; title: string; proved: number; unproved?: string[] }[];
  carried: { id: string; title: string; reason: string; issue?: number | null; restore?: string }[];
  gate: string;
  commit?: string | null;
  files?: number;
  /** Present when the gate ran, and left as they were. */
  uncommitted?: string[];
  push?: PushResult;
  mirror?: PushResult;
  pull_request?: string;
  notes: string[];
}

export const restoreCommand = ({ ref }: Pick<Parked, "ref">): string =>
  `git cherry-pick --no-commit ${quotePosix(ref)}`;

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
  const { ended, workWithheld, filed, ownership, commit } = state;
  const hidden = (commit?.uncommitted.length ?? 0) - FILES_SHOWN;
  return [
    workWithheld && "No code is committed, because the gate stayed red. The files are as they were.",
    ownership.withheld.size > 0 &&
      `The session's changes to ${[...ownership.withheld].join(", ")} are left uncommitted.`,
    ended?.keptAt && `The work is still in your working tree, and a copy is on ${ended.keptAt}.`,
    hidden > 0 && `${hidden} more files are uncommitted.`,
    ...(filed?.notes ?? []),
  ].filter((note) => typeof note === "string");
}

/** What the session has come to, from its journal and not from any agent's account. */
export function summarise(state: SessionState): Summary {
  const { commit, push, mirror, filed } = state;
  return {
    goal: state.goal,
    passed: plannedOnly(tasksIn(state, "passed")).map(({ task }) => ({
      id: task.id,
      title: task.title,
      proved: commandsOf(task).length,
      ...(statementsOf(task).length > 0 && { unproved: statementsOf(task) }),
    })),
    carried: plannedOnly(tasksIn(state, "carried")).map(({ task, giveUp, parked }) => ({
      id: task.id,
      title: task.title,
      reason: giveUp?.reason ?? "",
      ...(filed && { issue: filed.issues.find((issue) => issue.task === task.id)?.issue ?? null }),
      ...(parked && { restore: restoreCommand(parked) }),
    })),
    gate: describeGate(state, state.gates.at(-1)?.run),
    ...(commit && {
      commit: commit.id,
      files: commit.files.length,
      uncommitted: commit.uncommitted.slice(0, FILES_SHOWN),
    }),
    ...(push && { push }),
    ...(mirror && { mirror }),
    ...(filed?.pullRequest && { pull_request: filed.pullRequest }),
    notes: notesOf(state),
  };
}
