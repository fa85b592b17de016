import { agentsPerWave, droppedTasks } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { gitFields } from "../../git/git.ts";
import { activeLearnings, advisedWaveSize } from "../../learning/surface.ts";
import { type Complexity, scoreComplexity } from "../../plan/complexity.ts";
import { commandsOf, type Task } from "../../plan/types.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { listSome } from "../../text/phrases.ts";

/** What the user should know about a plan that is in force. */
export function planWarnings(state: SessionState, tasks: readonly Task[]): string[] {
  const { pinned, ownership } = state;
  const userFiles = [...new Set([...pinned.userFiles, ...ownership.left])];
  const dropped = droppedTasks(state).map(({ id }) => id);
  const warnings = tasks.flatMap((task) => {
    const dirty =
      userFiles.length > 0
        ? userFiles.filter(scopeMatcher(compileScope(task.writes, pinned.ignoreCase)))
        : [];
    return [
      dirty.length > 0 &&
        `${task.id} may write ${listSome(dirty)}, where you have uncommitted changes. Yours stay out of the commit.`,
      task.role !== "discovery" &&
        commandsOf(task).length === 0 &&
        `${task.id} has no "run" acceptance, so no command proves it.`,
      state.tasks.get(task.id)?.task.brief !== task.brief &&
        `${task.id} has started, so it keeps its old brief.`,
    ];
  });

  return [
    ...warnings,
    dropped.length > 0 && `This plan leaves out ${listSome(dropped)}, which you had approved.`,
  ].filter((warning) => typeof warning === "string");
}

/** A mistyped number would get this session's comments, and a `Closes` line in its commit. */
export async function issueWarnings(
  root: string,
  state: SessionState,
  tasks: readonly Task[],
): Promise<string[]> {
  const issues = [...new Set(tasks.flatMap(({ issue }) => issue ?? []))].filter(
    (issue) => !state.takenIssues.has(issue),
  );
  if (issues.length === 0) return [];

  const { openTracker } = await import("../../tracker/open-tracker.ts");
  const tracker = await openTracker(root, state.pinned.config);
  const objections = await Promise.all(issues.map((issue) => tracker.objection(issue)));
  return objections.flatMap((why, at) =>
    why ? `The plan names #${issues[at]}: check the number. ${why}` : [],
  );
}

/** Scores a plan. Where wider waves did worse in earlier sessions, it advises no more tasks than served well. */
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
  const planned = paths.filter((path) => !/[*?{]/.test(path) && /\.\w+$/.test(path));
  const learned =
    advisedWaveSize(activeLearnings(root, Date.now()), sessionType) ?? Number.POSITIVE_INFINITY;
  const width = Math.min(agentsPerWave(state), learned);

  return scoreComplexity(tasks, [...new Set([...present, ...planned])], sessionType, width);
}
