import { lockedTasks } from "../../engine/revise.ts";
import type { SessionState } from "../../engine/state.ts";
import { problemsError } from "../../errors/wavegate-error.ts";
import { parsePlan } from "../../plan/parse-plan.ts";
import { type Criterion, isWriter, type Task } from "../../plan/types.ts";
import { planRules } from "../../session/plan-rules.ts";
import { oneLine } from "../../text/phrases.ts";
import type { JobContext } from "../control/context.ts";
import type { Job } from "../control/saved-run.ts";

export const criterionText = ({ run, says = "", "red-first": redFirst }: Criterion): string =>
  run === undefined
    ? `says: ${oneLine(says)}`
    : `${redFirst ? "red-first: true, " : ""}run: ${run}`;

/** The tasks that will count towards the result once `added` is submitted: all but the replaced. */
function tasksInForce(state: SessionState, added: Task[]): Task[] {
  const tasks = [...lockedTasks(state).values(), ...added];
  const replaced = new Set(tasks.flatMap(({ replaces }) => replaces ?? []));
  return tasks.filter(({ id }) => !replaced.has(id));
}

/** What is wrong with a valid plan or revision by the extra rules of a headless run. */
function headlessProblems(job: Job, state: SessionState, tasks: Task[]): string[] {
  const { required, issue } = job.assignment;
  const fixed = lockedTasks(state);
  const added = tasks.filter(({ id }) => !fixed.has(id));
  const messages: string[] = [];

  if (added.length === 0) {
    messages.push("It adds no task. A task that has started cannot change, so use a new id.");
  }

  const acceptance = new Set(
    tasksInForce(state, added).flatMap(({ accept }) => accept.map(criterionText)),
  );
  for (const criterion of required.map(criterionText)) {
    if (acceptance.has(criterion)) continue;
    messages.push(
      `The user asked for this acceptance, and no task has it word for word: ${criterion}`,
    );
  }

  // A revision may only declare what an earlier task has already declared.
  const declared = new Set([...fixed.values()].flatMap(({ declares = [] }) => declares));
  for (const { id, declares } of added) {
    if (fixed.size > 0 && declares?.some((kind) => !declared.has(kind))) {
      messages.push(
        `${id} declares a way to make checks easier. A failure is no reason to: fix the code.`,
      );
    }
  }

  for (const task of added) {
    if (!isWriter(task) && task.replaces?.some((id) => fixed.get(id)?.writes.length)) {
      messages.push(`${task.id} only reads, so it cannot replace a task that writes.`);
    }
  }

  for (const { id, git } of added) {
    if (git && job.branch !== null) {
      messages.push(`${id} is git work, which could reach other branches than this run's own.`);
    }
  }

  for (const task of added) {
    // A task that replaces another need not repeat the issue.
    const taskIssue = task.issue ?? (task.replaces?.length ? issue : null);
    if (issue !== null && taskIssue !== issue) messages.push(`${task.id} needs "issue: ${issue}".`);
  }

  return messages;
}

/** Nobody reads a headless plan before it runs, so these checks replace the user's approval. */
export function checkPlan(
  { job, session }: JobContext,
  state: SessionState,
  text: string,
  file: string,
): void {
  const { tasks } = parsePlan(
    text,
    file,
    planRules(session, state),
    "Fix these problems, then run the same command again.",
  );

  const messages = headlessProblems(job, state, tasks);
  if (messages.length === 0) return;

  throw problemsError(
    "invalid-plan",
    "The plan",
    messages.map((message) => ({ message })),
    "Fix these problems.",
  );
}
