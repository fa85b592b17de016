import type { Task } from "../plan/types.ts";
import type { ReviewAssignment } from "../review/types.ts";
import { withCompanions } from "../scope/companions.ts";
import { normalizePattern } from "../scope/pattern.ts";
import { isTestPath } from "../source/test-files.ts";
import { allTasks, newFailures, passedWriters, tasksOfWave, userFileMatcher } from "./select.ts";
import type { SessionState } from "./state.ts";
import type { Worktree } from "./worktree.ts";

/** A task that the engine adds. The dot keeps its id apart from any in a plan. */
function engineTask(state: SessionState, kind: Task["kind"], title: string, offset = 0): Task {
  const earlier = allTasks(state).filter(({ task }) => task.kind === kind).length;
  const lastOfWave = tasksOfWave(state).findLast(({ task }) => task.role !== "discovery");

  return {
    id: `${kind}.${earlier + offset + 1}`,
    kind,
    title,
    role: lastOfWave?.task.role ?? "quality",
    issue: null,
    paths: [],
    writes: [],
    needs: [],
    brief: "",
    accept: [],
    agent: null,
    model: null,
    git: false,
  };
}

/** The test files in which the last gate found new failures, unless the user has changed them. */
function failingTestFiles(state: SessionState): string[] {
  const { gate } = state.checkpoint;
  const isUsers = userFileMatcher(state);
  return (gate ? newFailures(state, gate) : [])
    .flatMap(({ diagnostics }) => diagnostics.map(({ file }) => file))
    .filter((file) => file !== null)
    .filter((file) => isTestPath(file) && !isUsers(file) && "pattern" in normalizePattern(file));
}

/**
 * A task that fixes a failure. It may write the paths of all passed tasks, the adopted files and
 * the failing tests. It has no acceptance of its own: the next gate judges it.
 */
export function fixTask(state: SessionState, title: string, failure: string): Task {
  const passed = passedWriters(state).map(({ task }) => task);
  const tests = failingTestFiles(state);
  const adopted = [...state.ownership.adopted];
  const paths = [...new Set([...passed.flatMap((task) => task.paths), ...adopted, ...tests])];
  const writes = [
    ...new Set([...passed.flatMap((task) => task.writes), ...adopted, ...withCompanions(tests)]),
  ];

  return {
    ...engineTask(state, "fix", title),
    paths,
    writes,
    brief: failure,
    agent: "impl",
    // A workflow's promise about the old tests holds for its repairs too.
    ...(allTasks(state).some(({ task }) => task.tests === "untouched") && { tests: "untouched" }),
  };
}

const REVIEW_TITLES: Record<ReviewAssignment["stance"], string> = {
  judge: "Review",
  contrary: "Argue against",
  design: "Compare with the design:",
  plan: "Challenge the plan of",
};

export function reviewTasks(
  state: SessionState,
  wanted: readonly [agent: string, ReviewAssignment][],
): Task[] {
  return wanted.map(([agent, review], at) => ({
    ...engineTask(state, "review", `${REVIEW_TITLES[review.stance]} wave ${state.wave + 1}`, at),
    agent,
    review,
  }));
}

/** The review tasks of the runners that `reviewers` names. They follow `earlier` other new ones. */
export function outsideReviewTasks(state: SessionState, round: number, earlier: number): Task[] {
  return state.pinned.config.reviewers.map((runner, at) => ({
    ...engineTask(state, "review", `Review wave ${state.wave + 1} with ${runner}`, earlier + at),
    runner,
    review: { round, stance: "judge", statements: [] },
  }));
}

/** A task that resolves the conflicts left by merging another task's worktree. */
export function conflictTask(
  state: SessionState,
  { id, title, paths, writes }: Task,
  { path }: Worktree,
  files: string[],
): Task {
  const brief = [
    `Task ${id} (${title}) changed these files in a copy of the project, and they changed here too:`,
    ...files.map((file) => `- ${file}`),
    `Its versions are under ${path}. Edit the files here so that they hold both changes.`,
  ].join("\n");
  return {
    ...engineTask(state, "fix", `Merge the work of ${id}`),
    paths,
    writes,
    brief,
    agent: "impl",
    isolate: false,
  };
}
