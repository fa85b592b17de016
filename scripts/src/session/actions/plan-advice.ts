import { agentsPerWave, droppedTasks } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { gitFields } from "../../git/git.ts";
import { activeLearnings, advisedWaveSize } from "../../learning/surface.ts";
import { type Complexity, scoreComplexity } from "../../plan/complexity.ts";
import { commandsOf, type Task } from "../../plan/types.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { listSome } from "../../text/phrases.ts";

function taskWarnings(state: SessionState, task: Task, userFiles: string[]): string[] {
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
  if (state.tasks.get(task.id)?.task.brief !== task.brief) {
    warnings.push(`${task.id} has started, so it keeps its old brief.`);
  }

  return warnings;
}

/** What the user should know about a plan that is in force. */
export function planWarnings(state: SessionState, tasks: readonly Task[]): string[] {
  const userFiles = [...new Set([...state.pinned.userFiles, ...state.ownership.left])];
  const warnings = tasks.flatMap((task) => taskWarnings(state, task, userFiles));

  const dropped = droppedTasks(state).map(({ id }) => id);
  if (dropped.length > 0) {
    warnings.push(`This plan leaves out ${listSome(dropped)}, which you had approved.`);
  }

  return warnings;
}

/**
 * Checks the plan's issue numbers: a mistyped one would get this session's comments, and a `Closes`
 * line in its commit.
 */
export async function issueWarnings(
  root: string,
  state: SessionState,
  tasks: readonly Task[],
): Promise<string[]> {
  const named = new Set(tasks.map(({ issue }) => issue).filter((issue) => issue !== null));
  const issues = [...named].filter((issue) => !state.takenIssues.has(issue));
  if (issues.length === 0) return [];

  const { openTracker } = await import("../../tracker/open-tracker.ts");
  const tracker = await openTracker(root, state.pinned.config);
  const objections = await Promise.all(issues.map((issue) => tracker.whyNotWorkable(issue)));

  const warnings: string[] = [];
  for (const [at, objection] of objections.entries()) {
    if (objection) warnings.push(`The plan names #${issues[at]}: check the number. ${objection}`);
  }
  return warnings;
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
