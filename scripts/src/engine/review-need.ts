import { statementsOf } from "../plan/types.ts";
import { isTestPath } from "../source/test-files.ts";
import { count } from "../text/phrases.ts";
import { notesForReviewer, testsToJudge } from "./changed-behaviour.ts";
import { tasksOfWave } from "./select.ts";
import type { SessionState } from "./state.ts";

/** Lines added and removed. A diff of this size is read at a glance, in the commit itself. */
const TINY_DIFF_LINES = 20;

/**
 * Why a wave needs no reviewer, if it does not. A criterion in words, a changed test, a path
 * beyond the plan's and a question from the inspection each need one, whatever the size.
 */
export function reasonToSkipReview(state: SessionState, wave = state.wave): string | undefined {
  const lines = state.linesChanged.get(wave);
  if (lines === undefined || lines > TINY_DIFF_LINES) return undefined;

  const needsJudgement = tasksOfWave(state, wave).some(
    ({ task, status, changed, taken }) =>
      status === "passed" &&
      (statementsOf(task).length > 0 || changed.some(isTestPath) || taken.length > 0),
  );
  const hasQuestions =
    wave === state.wave && notesForReviewer(state).length + testsToJudge(state).length > 0;
  if (needsJudgement || hasQuestions) return undefined;
  return lines === 0
    ? "it changed only generated files"
    : `its diff is tiny (${count(lines, "line")}) and touches no test`;
}
