import { PLAN_EXTENSIONS_SECONDS } from "../../engine/extension.ts";
import { apply } from "../../engine/fold.ts";
import { planSubmittedEvent } from "../../engine/revise.ts";
import type { SessionState } from "../../engine/state.ts";
import type { Plan } from "../../plan/types.ts";
import { writeAtomic } from "../../store/files.ts";
import { planFile, type Session } from "../journal/session-files.ts";
import { sessionCommand } from "../steps/present.ts";
import { showWaves } from "../steps/show-waves.ts";
import { runExtensions } from "./run-extensions.ts";

interface Submission {
  text: string;
  /** Where the text came from. */
  file: string;
  /** Throws where the plan is invalid. */
  read(state: SessionState): Promise<Plan>;
}

/**
 * Runs the `before-plan` and `after-plan` extensions and returns their notes. Both run before the
 * plan is recorded, so that a veto leaves the session as it was. The plan is applied to `state`, so
 * pass a copy that is not used afterwards.
 */
export async function runPlanPoints(
  session: Session,
  state: SessionState,
  { text, file, read }: Submission,
): Promise<string[]> {
  const savedFile = file === "stdin" ? planFile(session) : file;
  if (file === "stdin") writeAtomic(savedFile, text);

  const submitAgain = sessionCommand(session, "plan", "submit", savedFile);
  const call = {
    deadline: Date.now() + PLAN_EXTENSIONS_SECONDS * 1000,
    retry: `The plan was not taken. Change it or fix the cause, then run: ${submitAgain}`,
  };
  const revision = state.goal !== null;
  const before = await runExtensions(session, state, {
    ...call,
    point: "before-plan",
    facts: { revision, plan_text: text },
  });

  apply(state, planSubmittedEvent(state, await read(state)), state.updatedAt);
  const facts = { revision, waves: showWaves(state) };
  const after = await runExtensions(session, state, { ...call, point: "after-plan", facts });

  return [...before, ...after];
}
