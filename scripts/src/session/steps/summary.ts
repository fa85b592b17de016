import type { LateChanges, Parked } from "../../engine/events.ts";
import { evidenceOfTasks, issuesToClose, type Levels, remainderOf } from "../../engine/evidence.ts";
import { deliveryOf, endingOf, hasEnded } from "../../engine/phase.ts";
import {
  acceptedChecks,
  allTasks,
  droppedTasks,
  finishedIssues,
  plannedOnly,
  tasksFailingRecheck,
  tasksIn,
} from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { totalUsage, type Usage } from "../../engine/usage.ts";
import { isHiddenExitNote } from "../../gate/hidden-exit-notes.ts";
import type { GateRun } from "../../gate/types.ts";
import type { PushResult } from "../../git/push.ts";
import { statementsOf } from "../../plan/types.ts";
import { quotePosix } from "../../process/quote.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { clip, listSome, oneLine } from "../../text/phrases.ts";
import { describeCheckbox } from "../../tracker/checkboxes.ts";
import { notesOnParkedFiles } from "./parked-notes.ts";
import { remainingFindings, reviewNotes, verdictsOn } from "./review-summary.ts";
import { type SessionVerdict, sessionVerdict } from "./verdict.ts";

const FILES_SHOWN = 30;

/** Where a close will push, and the commits from before it that will go along. */
export interface PushOutlook {
  remote: string;
  url: string;
  branch: string;
  mirror?: string;
  /** The newest few, each as its short id and subject. */
  unpushed: string[];
  unpushed_count: number;
}

export interface Summary extends SessionVerdict {
  goal: string | null;
  /** Criteria in words are `judged` if a reviewer found them met, and else `unproved`. */
  passed: ({ id: string; title: string; judged?: string[]; unproved?: string[] } & Levels)[];
  /** The fix tasks that changed something. */
  repairs?: { id: string; title: string; files: string[] }[];
  /** Files that changed after their tasks had passed. */
  late_changes?: string[];
  usage?: Usage;
  /** Before the close; null if nothing will be pushed. */
  will_push?: PushOutlook | null;
  /** Wavegate's own files that the commit holds, or will hold. */
  records?: string[];
  carried: { id: string; title: string; reason: string; issue?: number | null; restore?: string }[];
  gate: string;
  /** What reviewers found and no later review has cleared. */
  findings: string[];
  /** The `SPEC_DEVIATION:` comments that the session added. */
  deviations: string[];
  commit?: string | null;
  /** How many files the commit changes, Wavegate's records aside. */
  files?: number;
  finished_issues?: number[];
  /** Changes that were present when the gate ran and are not in the commit. */
  uncommitted?: string[];
  push?: PushResult;
  mirror?: PushResult;
  pull_request?: string;
  notes: string[];
}

/**
 * The command that brings parked work back. A cherry-pick can merge with later commits, but refuses
 * a file with uncommitted changes, so work that shares files with the user is applied as a patch.
 */
export const restoreCommand = ({ ref, shared }: Parked): string =>
  shared
    ? `git diff-tree -p --binary ${quotePosix(ref)} | git apply`
    : `git cherry-pick --no-commit ${quotePosix(ref)}`;

/** A gate run in a line. */
export function describeGate(state: SessionState, run: GateRun | null | undefined): string {
  if (!run) return "not run";
  const accepted = acceptedChecks(state, run);
  const checks = run.checks
    .map(({ name, status, blocking, measure }) =>
      measure && status === "fail" && !blocking
        ? `${name} fail (does not block)`
        : `${name} ${status}`,
    )
    .join(", ");
  return accepted.length > 0
    ? `${checks}; failures from before the session accepted in ${accepted.join(", ")}`
    : checks;
}

/** As in "1 proved, 2 held"; empty if no command passed. */
export const describeLevels = ({ proved, held }: Levels): string =>
  [proved > 0 && `${proved} proved`, held > 0 && `${held} held`].filter(Boolean).join(", ");

/** Where a pass says less than it seems to. */
function notesOnEvidence(state: SessionState): string[] {
  const notes: string[] = [];
  const flaky = (what: string): string =>
    `${what} is flaky: it failed, then passed on the same files.`;

  for (const { task, results } of tasksIn(state, "passed")) {
    const rechecked = state.checkpoint.recheck?.results[task.id] ?? [];
    for (const result of [...results, ...rechecked]) {
      const command = `${task.id}'s "${clip(result.run, 100)}"`;
      if (result.flaky) notes.push(flaky(command));
      else if (result.untried)
        notes.push(`${command} counts as held, not proved. ${result.untried}`);
    }
  }

  for (const run of [state.baseline, ...state.gates.map((gate) => gate.run)]) {
    for (const { check, tests } of run?.flaky ?? []) {
      notes.push(flaky(`The ${check} check${tests.length > 0 ? ` (${listSome(tests, 3)})` : ""}`));
    }
    notes.push(...(run?.notes.filter(isHiddenExitNote) ?? []));
  }

  if (state.atCommit.note) notes.push(state.atCommit.note);
  return [...new Set(notes)];
}

function notesOnIssues(state: SessionState): string[] {
  return finishedIssues(state).flatMap((issue) => {
    const objection = state.issueFacts.get(issue)?.objection;
    if (objection) return `The commit does not close #${issue}. ${objection}`;

    const { boxes = [], idle = [] } = remainderOf(state, issue) ?? {};
    const reasons = [
      boxes.length > 0 && `Not shown to be done: ${listSome(boxes.map(describeCheckbox))}.`,
      idle.length > 0 && `${listSome(idle)} changed no file.`,
    ].filter(Boolean);
    return reasons.length > 0 ? `#${issue} stays open. ${reasons.join(" ")}` : [];
  });
}

function notesOnTasks(state: SessionState): string[] {
  const notes: string[] = [];

  const { overtaken } = tasksFailingRecheck(state, state.checkpoint.recheck?.results ?? {});
  if (overtaken.length > 0) {
    notes.push(
      `The acceptance of ${listSome(overtaken)} no longer passes. Later git work may explain that: check that its result stands.`,
    );
  }

  for (const { task, taken, changed } of tasksIn(state, "passed")) {
    const beyond = taken.filter((path) => changed.includes(path));
    if (beyond.length > 0) {
      notes.push(`Beyond its planned paths, ${task.id} changed ${listSome(beyond, FILES_SHOWN)}.`);
    }
  }

  const dropped = droppedTasks(state).map(({ id, title }) => `${id} (${title})`);
  if (dropped.length > 0) {
    notes.push(`Approved, but dropped by a revision and not done: ${listSome(dropped)}.`);
  }

  return notes;
}

/** What was left out of the commit or overwritten, and where to find it. */
function notesOnFiles(state: SessionState): string[] {
  const notes: string[] = [];
  const diffCommand = (snapshot: string): string => wavegateCommand("snapshot", "diff", snapshot);

  if (state.workWithheld) {
    notes.push("No code is committed, because the gate stayed red. The files are as they were.");
  }

  const withheld = [...state.ownership.withheld];
  if (withheld.length > 0) {
    notes.push(`The session's changes to ${withheld.join(", ")} are left uncommitted.`);
  }

  const { keptAt, rescued } = endingOf(state) ?? {};
  if (keptAt) notes.push(`The work is still in your working tree, and a copy is on ${keptAt}.`);
  if (rescued) {
    notes.push(
      `The session changed lines that you had not committed, in ${listSome(rescued.files)}. See your version: ${diffCommand(rescued.snapshot)}`,
    );
  }

  for (const { files, snapshot } of state.undone) {
    notes.push(`Changes to ${listSome(files)} were undone. See them: ${diffCommand(snapshot)}`);
  }

  const notShown = (deliveryOf(state)?.commit.uncommitted.length ?? 0) - FILES_SHOWN;
  if (notShown > 0) notes.push(`${notShown} more files are uncommitted.`);

  return notes;
}

/** Work that is on a ref or in a worktree, and that no carryover issue points to. */
function notesOnLeftovers(state: SessionState): string[] {
  const notes = notesOnParkedFiles(state);

  for (const { task, lastParked } of tasksIn(state, "carried")) {
    if (task.kind !== "fix" || !lastParked) continue;
    notes.push(
      `The changes of ${task.id} (${task.title}) are parked. To get them back: ${restoreCommand(lastParked)}`,
    );
  }

  for (const { task, path, files } of state.leftovers) {
    notes.push(
      `Changes of ${task} to ${listSome(files)} were not merged as they were. They are kept in ${path}.`,
    );
  }

  for (const { task, worktree } of allTasks(state)) {
    if (worktree && hasEnded(state)) notes.push(`The work of ${task.id} is in ${worktree.path}.`);
  }

  return notes;
}

function notesOf(state: SessionState): string[] {
  return [
    ...notesOnTasks(state),
    ...notesOnEvidence(state),
    ...notesOnIssues(state),
    ...notesOnFiles(state),
    ...notesOnLeftovers(state),
    ...reviewNotes(state),
    ...new Set([...state.stops.values()].flatMap(({ notes }) => notes)),
    ...(deliveryOf(state)?.filed?.notes ?? []),
    ...(endingOf(state)?.notes ?? []),
  ];
}

function describePassed(state: SessionState): Summary["passed"] {
  const verdicts = verdictsOn(state);
  return plannedOnly(tasksIn(state, "passed")).map((entry) => {
    const { task } = entry;
    const judged = statementsOf(task).filter((_, at) => verdicts.get(`${task.id}#${at + 1}`)?.met);
    const unproved = statementsOf(task).filter((says) => !judged.includes(says));
    const { id, title } = task;

    return {
      id,
      title,
      ...evidenceOfTasks([entry]),
      ...(judged.length > 0 && { judged }),
      ...(unproved.length > 0 && { unproved }),
    };
  });
}

function describeCarried(state: SessionState): Summary["carried"] {
  const filed = deliveryOf(state)?.filed;
  return plannedOnly(tasksIn(state, "carried")).map((entry) => {
    const { task, giveUp, failure, report, lastParked } = entry;
    const detail = clip(oneLine(failure ?? report?.note ?? ""), 200);
    const carryover = filed?.issues.find((issue) => issue.task === task.id);

    return {
      id: task.id,
      title: task.title,
      reason: [giveUp?.reason, detail].filter(Boolean).join(" "),
      ...(filed && { issue: carryover?.issue ?? null }),
      ...(lastParked && { restore: restoreCommand(lastParked) }),
    };
  });
}

/** The session's results, taken from its journal and not from what any agent says. */
export function summarise(
  state: SessionState,
  late: LateChanges | undefined = state.atCommit.late,
): Summary {
  const { commit, push, mirror, filed } = deliveryOf(state) ?? {};
  const repairs = tasksIn(state, "passed")
    .filter(({ task, changed }) => task.kind === "fix" && changed.length > 0)
    .map(({ task: { id, title }, changed }) => ({
      id,
      title,
      files: changed.slice(0, FILES_SHOWN),
    }));

  return {
    goal: state.goal,
    ...sessionVerdict(state),
    passed: describePassed(state),
    ...(repairs.length > 0 && { repairs }),
    ...(late && late.files.length > 0 && { late_changes: late.files.slice(0, FILES_SHOWN) }),
    carried: describeCarried(state),
    findings: remainingFindings(state, late),
    deviations: state.deviations
      .slice(0, FILES_SHOWN)
      .map(({ file, line, text }) => `${file}:${line} ${text}`),
    gate: describeGate(state, state.gates.at(-1)?.run),
    ...(commit && {
      commit: commit.id,
      files: commit.files.length,
      finished_issues: issuesToClose(state),
      ...(commit.records && commit.records.length > 0 && { records: commit.records }),
      uncommitted: commit.uncommitted.slice(0, FILES_SHOWN),
    }),
    ...(push && { push }),
    ...(mirror && { mirror }),
    ...(filed?.pullRequest && { pull_request: filed.pullRequest }),
    ...(state.spending.length > 0 && { usage: totalUsage(state.spending) }),
    notes: notesOf(state),
  };
}
