// Old tests that fail on the new source, and who has said that they may.
import type { OldTestRun, ReviewNote, Weakening } from "../integrity/kinds.ts";
import type { ChangedTest } from "../review/types.ts";
import { listSome } from "../text/phrases.ts";
import { allTasks, tasksOfWave } from "./select.ts";
import type { SessionState } from "./state.ts";

/** With more failures than this, as after a change of output format, each file gets one verdict. */
const MOST_VERDICTS = 25;

export function oldTestRun({ checkpoint }: SessionState): OldTestRun | undefined {
  const run = checkpoint.inspection?.integrity.oldTests;
  return run === "due" ? undefined : run;
}

/** The failures that no reviewer has found to be asked for, and the user has not let through. */
export function unexplainedFailures(state: SessionState): Weakening[] {
  const verdicts = allTasks(state).flatMap(({ report }) => report?.review?.tests ?? []);
  const askedFor = new Set(verdicts.filter(({ bent }) => !bent).flatMap(({ keys }) => keys));

  const failures = oldTestRun(state)?.failures ?? [];
  return failures.filter(({ key }) => !askedFor.has(key) && !state.excused.has(key));
}

/** What the wave's reviewer must give a verdict on. */
export function testsToJudge(state: SessionState): ChangedTest[] {
  const failures = unexplainedFailures(state);
  const groups =
    failures.length <= MOST_VERDICTS
      ? failures.map((failure) => [failure])
      : [...new Set(failures.map(({ file }) => file))].map((path) =>
          failures.filter(({ file }) => file === path),
        );

  return groups.map((group, at) => ({
    id: `test#${at + 1}`,
    file: group[0]?.file ?? "",
    failure: listSome(
      group.map(({ message }) => message),
      5,
    ),
    keys: group.map(({ key }) => key),
  }));
}

/** What the current wave changed that blocks nothing, and that only a reviewer can judge. */
export function notesForReviewer(state: SessionState): ReviewNote[] {
  const { notes = [], findings = [] } = state.checkpoint.inspection?.integrity ?? {};
  const judged = oldTestRun(state)?.judged ?? [];
  const files = new Set(tasksOfWave(state).flatMap(({ changed }) => changed));

  const cleared = findings.filter(({ key }) => judged.includes(key));
  return [...notes, ...cleared].filter(({ file }) => files.has(file));
}
