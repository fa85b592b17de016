import { isDeepStrictEqual } from "node:util";
import { lockedTasks, planSubmittedEvent } from "../../engine/revise.ts";
import type { SessionState } from "../../engine/state.ts";
import { type Problem, problemsError, WavegateError } from "../../errors/wavegate-error.ts";
import type { Complexity } from "../../plan/complexity.ts";
import { parsePlan } from "../../plan/parse-plan.ts";
import type { Plan } from "../../plan/types.ts";
import { statePath } from "../../store/layout.ts";
import { withLock } from "../../store/lock.ts";
import { loadState } from "../journal/entries.ts";
import { withJournal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { withDocsTasks } from "../opt-in/docs-tasks.ts";
import { planRules } from "../plan-rules.ts";
import { present, sessionCommand } from "../steps/present.ts";
import { showWaves } from "../steps/show-waves.ts";
import type { ShownWave, Step } from "../steps/step.ts";
import { advance, callDeadline } from "./advance.ts";
import { complexityOf, issueAdvice, planWarnings, type Uncovered } from "./plan-advice.ts";
import { readPlannedIssues } from "./read-issues.ts";
import { requireOpen } from "./require-open.ts";
import { whyNotRestorable } from "./restore-parked.ts";

export type Submitted = Step & {
  waves: ShownWave[];
  warnings: string[];
  uncovered?: Uncovered[];
  complexity: Complexity;
};

/**
 * Problems with tasks that have started and that the plan changes. The plan may list fewer paths
 * than such a task has, since an answer may have widened them.
 */
function changesToStarted(state: SessionState, plan: Plan): Problem[] {
  const fixed = lockedTasks(state);
  const problems: Problem[] = [];

  for (const [at, task] of plan.tasks.entries()) {
    const started = fixed.get(task.id);
    if (!started) continue;

    const isSame =
      isDeepStrictEqual(task.accept, started.accept) &&
      task.paths.every((path) => started.paths.includes(path));
    if (isSame) continue;

    const message = `"${task.id}" has started, so its paths and acceptance cannot change. Add a new task.`;
    problems.push({ path: `tasks[${at}]`, message });
  }

  return problems;
}

async function restoreProblems(
  root: string,
  { pinned }: SessionState,
  { tasks }: Plan,
): Promise<Problem[]> {
  const reasons = await Promise.all(
    tasks.map((task) => whyNotRestorable(root, task, pinned.config["generated-paths"])),
  );

  const problems: Problem[] = [];
  for (const [at, message] of reasons.entries()) {
    if (message) problems.push({ path: `tasks[${at}].restore`, message });
  }
  return problems;
}

async function readPlan(
  session: Session,
  state: SessionState,
  text: string,
  file: string,
): Promise<Plan> {
  if (state.pinned.workflow) {
    throw new WavegateError("usage", "This session runs a workflow, and so takes no plan.", {
      hint: "Close or abandon it, then start a session.",
    });
  }

  const submitAgain = sessionCommand(session, "plan", "submit", file === "stdin" ? "-" : file);
  const hint = `Fix these problems, then run: ${submitAgain}`;

  const plan = parsePlan(text, file, planRules(session, state), hint);
  const problems = [
    ...changesToStarted(state, plan),
    ...(await restoreProblems(session.root, state, plan)),
  ];
  if (problems.length === 0) return withDocsTasks(session, state, plan);

  throw problemsError(
    "invalid-plan",
    "The plan",
    problems.map((problem) => ({ file, ...problem })),
    hint,
  );
}

/**
 * Runs the plan's extensions. They may be slow, so this holds no journal lock, which hooks wait
 * for.
 */
async function runPlanExtensions(session: Session, text: string, file: string): Promise<string[]> {
  const state = loadState(session);
  if (!state.pinned.extensions?.some(({ on }) => on.endsWith("-plan"))) return [];

  requireOpen(state);
  const { runPlanPoints } = await import("../extensions/around-plan.ts");
  return runPlanPoints(session, state, {
    text,
    file,
    read: (now) => readPlan(session, now, text, file),
  });
}

/**
 * Validates a plan or a revision, puts it in force, and returns its waves with the step that is
 * then due.
 */
export async function submitPlan(session: Session, text: string, file: string): Promise<Submitted> {
  const deadline = callDeadline();
  const notes = await runPlanExtensions(session, text, file);

  // One plan at a time in a repository, so that two sessions cannot take the same path at once.
  const { state, plan } = await withLock(statePath(session.root, "locks", "plans"), () =>
    withJournal(session, async ({ state, record }) => {
      requireOpen(state);
      const plan = await readPlan(session, state, text, file);
      record(planSubmittedEvent(state, plan));
      return { state, plan };
    }),
  );

  // Approved tasks may be due as well, but the user has to see what the revision asks for first.
  const due =
    state.unapproved.length > 0
      ? { step: present(session, state, { action: "await-approval" }) }
      : advance(session, deadline);
  const [{ step }, complexity, issues] = await Promise.all([
    due,
    complexityOf(session.root, state, plan.tasks),
    readPlannedIssues(session, state),
  ]);
  const { warnings, uncovered } = issueAdvice(state, issues);

  return {
    ...step,
    waves: "waves" in step ? step.waves : showWaves(state),
    warnings: [...planWarnings(state, plan.tasks, session.root), ...warnings, ...notes],
    ...(issues.length > 0 && { uncovered }),
    complexity,
  };
}
