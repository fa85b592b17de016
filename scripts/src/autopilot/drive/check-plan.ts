import { fixedTasks } from "../../engine/revise.ts";
import type { SessionState } from "../../engine/state.ts";
import { problemsError } from "../../errors/wavegate-error.ts";
import { parsePlan } from "../../plan/parse-plan.ts";
import { type Criterion, isWriter, type Task } from "../../plan/types.ts";
import { planRules } from "../../session/plan-rules.ts";
import { oneLine } from "../../text/phrases.ts";
import type { JobContext } from "../control/context.ts";

export const criterionText = ({ run, says = "", "red-first": redFirst }: Criterion): string =>
  run === undefined
    ? `says: ${oneLine(says)}`
    : `${redFirst ? "red-first: true, " : ""}run: ${run}`;

/** The tasks whose acceptance decides the result once `added` is in force. */
function tasksInForce(state: SessionState, added: Task[]): Task[] {
  const tasks = [...fixedTasks(state).values(), ...added];
  const replaced = new Set(tasks.flatMap(({ replaces }) => replaces ?? []));
  return tasks.filter(({ id }) => !replaced.has(id));
}

/** Nobody reads a headless plan before it runs, so these rules stand in for the user's approval. */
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

  const { required, issue } = job.assignment;
  const fixed = fixedTasks(state);
  const added = tasks.filter(({ id }) => !fixed.has(id));
  const inForce = tasksInForce(state, added);
  const kept = new Set(inForce.flatMap(({ accept }) => accept.map(criterionText)));
  const declared = new Set([...fixed.values()].flatMap(({ declares }) => declares ?? []));
  const messages = [
    ...(added.length === 0
      ? ["It adds no task. A task that has started cannot change, so use a new id."]
      : []),
    ...required
      .map(criterionText)
      .filter((criterion) => !kept.has(criterion))
      .map(
        (criterion) =>
          `The user asked for this acceptance, and no task has it word for word: ${criterion}`,
      ),
    ...added
      .filter(({ declares }) => fixed.size > 0 && declares?.some((kind) => !declared.has(kind)))
      .map(
        ({ id }) =>
          `${id} declares a way to make checks easier. A failure is no reason to: fix the code.`,
      ),
    ...added
      .filter(
        (task) => !isWriter(task) && task.replaces?.some((id) => fixed.get(id)?.writes.length),
      )
      .map(({ id }) => `${id} only reads, so it cannot replace a task that writes.`),
    ...added
      .filter((task) => task.git && job.branch !== null)
      .map(({ id }) => `${id} is git work, which could reach other branches than this run's own.`),
    ...added
      .filter(
        (task) =>
          issue !== null && (task.issue ?? (task.replaces?.length ? issue : null)) !== issue,
      )
      .map(({ id }) => `${id} needs "issue: ${issue}".`),
  ];
  if (messages.length === 0) return;

  throw problemsError(
    "invalid-plan",
    "The plan",
    messages.map((message) => ({ message })),
    "Fix these problems.",
  );
}
