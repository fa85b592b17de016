import { loadConfig } from "../../config/load-config.ts";
import type { SessionEvent } from "../../engine/events.ts";
import { initialState } from "../../engine/initial-state.ts";
import { isMeasured } from "../../engine/select-steps.ts";
import type { PinnedWorkflow, WorkflowStep } from "../../engine/workflow.ts";
import { problemsError } from "../../errors/wavegate-error.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { NO_BASELINE } from "../chores/gates.ts";
import { guardRefusal } from "../guard-refusal.ts";
import type { Session } from "../journal/session-files.ts";
import { pathRefuser } from "../plan-rules.ts";
import { beginJournal, pinProject } from "./open-session.ts";

const GOAL_LENGTH = 300;

/** Every shell command that a step may run. */
function commandsOfStep(step: WorkflowStep): string[] {
  const { loop } = step;
  return [
    ...(step.kind === "run" ? [step.text] : []),
    ...(step.kind === "prompt" ? step.accept.flatMap(({ run }) => run ?? []) : []),
    ...(loop ? ["until" in loop ? loop.until : loop.metric.run] : []),
  ];
}

/** Opens a session that runs a workflow. It then waits for approval, as a plan does. */
export async function openWorkflow(
  root: string,
  workflow: PinnedWorkflow,
  conversation: string | null,
): Promise<Session> {
  const pinned = { ...(await pinProject(root, loadConfig(root), "feature", root)), workflow };
  const { name, input, steps } = workflow;

  const state = initialState(pinned, conversation, "");
  const refusePath = pathRefuser({ root, id: pinned.id });
  const problems = steps.flatMap((step) =>
    [
      ...commandsOfStep(step).map((command) => guardRefusal(root, state, command)),
      ...step.paths.map(refusePath),
    ].flatMap((message) => (message ? { path: step.id, message } : [])),
  );
  if (problems.length > 0) {
    const hint = "Nothing has run. Fix these problems, then start it again.";
    throw problemsError("invalid-workflow", `The workflow ${name}`, problems, hint);
  }

  const subject = oneLine(await maskSecrets(input));
  const goal = clip(subject ? `${name}: ${subject}` : `Run the workflow ${name}`, GOAL_LENGTH);
  const waves = [{ slot: 0, tasks: [] }];
  const events: SessionEvent[] = [
    { type: "plan-submitted", goal, tasks: [], waves, express: false, unapproved: [] },
  ];

  // One that commits nothing meets no gate, and so need not wait for a baseline.
  const meetsGate = steps.some((step) => step.paths.length > 0 || isMeasured(step));
  if (!meetsGate) events.push({ type: "baseline-ended", run: NO_BASELINE });
  return beginJournal(root, pinned, conversation, events);
}
