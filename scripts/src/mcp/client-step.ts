import planSchema from "../plan/plan.schema.ts";
import type { StepResult } from "../session/actions/advance.ts";
import { briefFile, type Session } from "../session/journal/session-files.ts";
import type { Step } from "../session/steps/step.ts";
import { readIfPresent } from "../store/files.ts";

const AFTERWARDS: Record<Step["action"], string> = {
  plan: "Agree the scope with the user, then call `plan`.",
  "await-approval":
    "Show the user the waves with every acceptance command, and any question. Call `go` only once they have approved.",
  dispatch:
    "Do the task as its brief says, within its paths. In place of the brief's report file and command, call `report`. Then call `next`.",
  wait: "Call `next` again.",
  ask: "Put the question to the user, then call `answer` with their choice.",
  close: "Show the summary. Call `close` only once the user asks for it.",
  done: "Show the summary and stop.",
};

function afterwards(step: Step): string {
  const isPaused = step.action === "wait" && step.on === "user";
  return isPaused ? "Call `go` once the user says to go on." : AFTERWARDS[step.action];
}

/**
 * A step for an MCP client, which may have no shell and no access to the project's files. It names
 * tools in place of commands, and holds each brief in full.
 */
export function clientStep(root: string, step: Step): object {
  const session = { root, id: step.session };
  return {
    ...step,
    command: undefined,
    ...(step.action === "plan" && { plan_file: undefined, plan_schema: planSchema }),
    ...(step.action === "dispatch" && {
      tasks: step.tasks.map((task) => ({
        ...task,
        brief: readIfPresent(briefFile(session, task.id)),
      })),
    }),
    afterwards: afterwards(step),
  };
}

/** The step that an action led to, with the reason if the action was refused. */
export function clientOutcome({ root }: Session, { step, refused }: StepResult): object {
  return { ...clientStep(root, step), ...(refused && { refused }) };
}
