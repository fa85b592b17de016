import { hasEnded } from "../../engine/phase.ts";
import { withJournal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { advance, type StepResult } from "./advance.ts";
import { requireOpen } from "./require-open.ts";

/** Starts nothing new until the session is resumed. Agents that are running may finish. */
export async function pause(session: Session): Promise<StepResult> {
  await withJournal(session, ({ state, record }) => {
    requireOpen(state);
    record({ type: "paused" });
  });
  return advance(session);
}

/** Resumes a session, and moves it to this conversation. */
export async function resume(session: Session, conversation: string | null): Promise<StepResult> {
  await withJournal(session, ({ state, record }) => {
    if (!hasEnded(state)) record({ type: "resumed", conversation });
  });
  return advance(session);
}
