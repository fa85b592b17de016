import { PLAN_SECONDS } from "../../engine/extension.ts";
import { apply } from "../../engine/fold.ts";
import { submission } from "../../engine/revise.ts";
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
 * Runs the plan's two points and returns their notes. Both come before the plan is recorded, so that a veto leaves
 * the session as it was. `state` is a copy of the caller's own, which this changes.
 */
export async function runPlanPoints(
  session: Session,
  state: SessionState,
  { text, file, read }: Submission,
): Promise<string[]> {
  const kept = file === "stdin" ? planFile(session) : file;
  if (file === "stdin") writeAtomic(kept, text);
  const call = {
    deadline: Date.now() + PLAN_SECONDS * 1000,
    retry: `The plan was not taken. Change it or fix the cause, then run: ${sessionCommand(session, "plan", "submit", kept)}`,
  };
  const revision = state.goal !== null;
  const before = await runExtensions(session, state, {
    ...call,
    point: "before-plan",
    facts: { revision, plan_text: text },
  });

  apply(state, submission(state, await read(state)), state.updatedAt);
  const facts = { revision, waves: showWaves(state) };
  return [
    ...before,
    ...(await runExtensions(session, state, { ...call, point: "after-plan", facts })),
  ];
}
