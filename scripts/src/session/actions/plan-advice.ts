import type { IssueFacts } from "../../engine/events.ts";
import { agentsPerWave, allTasks, droppedTasks } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { hiddenExit } from "../../gate/command/hidden-exit.ts";
import { gitFields } from "../../git/git.ts";
import { activeLearnings, advisedWaveSize } from "../../learning/surface.ts";
import { type Complexity, scoreComplexity } from "../../plan/complexity.ts";
import { commandsOf, type Task } from "../../plan/types.ts";
import { posixShellFor } from "../../process/posix-shell.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { listSome } from "../../text/phrases.ts";
import { describeCheckbox } from "../../tracker/checkboxes.ts";

function taskWarnings(
  root: string,
  state: SessionState,
  task: Task,
  userFiles: string[],
): string[] {
  const warnings: string[] = [];

  if (userFiles.length > 0) {
    const dirty = userFiles.filter(
      scopeMatcher(compileScope(task.writes, state.pinned.ignoreCase)),
    );
    if (dirty.length > 0) {
      warnings.push(
        `${task.id} may write ${listSome(dirty)}, where you have uncommitted changes. Yours stay out of the commit.`,
      );
    }
  }
  if (task.role !== "discovery" && commandsOf(task).length === 0) {
    warnings.push(`${task.id} has no "run" acceptance, so no command proves it.`);
  }
  for (const command of commandsOf(task)) {
    const why = hiddenExit(command, root, {
      seesThroughPipes: posixShellFor(command) !== undefined,
    });
    if (why) warnings.push(`${task.id} runs "${command}", which proves nothing: ${why}.`);
  }
  if (state.tasks.get(task.id)?.task.brief !== task.brief) {
    warnings.push(`${task.id} has started, so it keeps its old brief.`);
  }

  return warnings;
}

/** What the user should know about a plan that is in force. */
export function planWarnings(state: SessionState, tasks: readonly Task[], root = "."): string[] {
  const userFiles = [...new Set([...state.pinned.userFiles, ...state.ownership.left])];
  const warnings = tasks.flatMap((task) => taskWarnings(root, state, task, userFiles));

  const dropped = droppedTasks(state).map(({ id }) => id);
  if (dropped.length > 0) {
    warnings.push(`This plan leaves out ${listSome(dropped)}, which you had approved.`);
  }

  return warnings;
}

/** An open checkbox that no `accept` entry covers. */
export interface Uncovered {
  issue: number;
  number: number;
  text: string;
}

/**
 * What would keep the plan's issues from being closed: a mistyped number, which would get this
 * session's comments too, or checkboxes that nothing covers.
 */
export function issueAdvice(
  state: SessionState,
  issues: readonly IssueFacts[],
): { warnings: string[]; uncovered: Uncovered[] } {
  const warnings: string[] = [];
  const uncovered: Uncovered[] = [];

  for (const { issue, objection, boxes } of issues) {
    if (objection) {
      if (!state.takenIssues.has(issue))
        warnings.push(`The plan names #${issue}: check the number. ${objection}`);
      continue;
    }

    const covered = allTasks(state)
      .filter(({ task, giveUp }) => task.issue === issue && !giveUp)
      .flatMap(({ task }) => task.accept.flatMap(({ covers = [] }) => covers));
    const unknown = [...new Set(covered)].filter(
      (number) => !boxes.some((box) => box.number === number),
    );
    if (unknown.length > 0)
      warnings.push(
        `"covers" names ${unknown.join(", ")}, but no such unticked checkbox was found in #${issue}.`,
      );

    const open = boxes.filter(({ number }) => !covered.includes(number));
    uncovered.push(...open.map(({ number, text }) => ({ issue, number, text })));
    if (open.length > 0) {
      warnings.push(
        `#${issue} will stay open, since no "accept" entry covers: ${listSome(open.map(describeCheckbox), 30)}`,
      );
    }
  }

  return { warnings, uncovered };
}

/**
 * Scores a plan's complexity. Where wider waves did worse in earlier sessions, it advises no more
 * tasks than the size that worked well.
 */
export async function complexityOf(
  root: string,
  state: SessionState,
  tasks: readonly Task[],
): Promise<Complexity> {
  const { sessionType } = state.pinned;
  const paths = [...new Set(tasks.flatMap((task) => task.paths))];
  const present = (await gitFields(root, ["ls-files", "-z"])).filter(
    scopeMatcher(compileScope(paths)),
  );
  // A path with an extension and no wildcard names a file, even one that does not exist yet.
  const planned = paths.filter((path) => !/[*?{]/.test(path) && /\.\w+$/.test(path));

  const learned =
    advisedWaveSize(activeLearnings(root, Date.now()), sessionType) ?? Number.POSITIVE_INFINITY;
  const width = Math.min(agentsPerWave(state), learned);

  return scoreComplexity(tasks, [...new Set([...present, ...planned])], sessionType, width);
}
