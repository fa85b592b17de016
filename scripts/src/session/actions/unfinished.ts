import { allTasks, plannedOnly, tasksIn } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { count } from "../../text/phrases.ts";
import { loadState } from "../journal/entries.ts";
import type { Session } from "../journal/session-files.ts";
import { answerCommand } from "../steps/present.ts";
import type { ShownQuestion, Step } from "../steps/step.ts";
import { abandon } from "./abandon.ts";
import type { StepResult } from "./advance.ts";
import { requireChoice } from "./answer.ts";
import { close } from "./close.ts";
import { resume } from "./pause.ts";

/**
 * The id of the question that `session start` asks instead of opening a second session. It is never
 * recorded in a journal.
 */
export const UNFINISHED = "unfinished";

function unfinishedQuestion(state: SessionState): ShownQuestion {
  const planned = count(plannedOnly(allTasks(state)).length, "task");
  const passed = plannedOnly(tasksIn(state, "passed")).length;
  const progress =
    state.goal === null ? "no plan yet" : `"${state.goal}", ${passed} of ${planned} passed`;

  return {
    id: UNFINISHED,
    text: `Session ${state.pinned.id} is unfinished (${progress}; last active ${state.updatedAt}). What should become of it?`,
    choices: [
      { id: "resume", text: "Resume it here" },
      { id: "close", text: "Close it: commit and push what passed, and carry over the rest" },
      { id: "abandon", text: "Abandon it: its work stays in the tree, uncommitted" },
      { id: "new", text: "Leave it open and start another beside it" },
    ],
    recommended: "resume",
  };
}

export function offerToResume(session: Session): Step & { resume: true } {
  const question = unfinishedQuestion(loadState(session));
  return {
    action: "ask",
    say: question.text,
    session: session.id,
    resume: true,
    question,
    command: answerCommand(session, UNFINISHED),
  };
}

/** Acts on the answer. Undefined where the user wants a new session beside it. */
export function settleUnfinished(
  session: Session,
  choice: string,
  conversation: string | null,
): Promise<StepResult> | undefined {
  requireChoice(session, unfinishedQuestion(loadState(session)), choice);
  if (choice === "resume") return resume(session, conversation);
  if (choice === "close") {
    return close(session, { message: null, push: true, pullRequest: null }, conversation);
  }
  return choice === "abandon" ? abandon(session) : undefined;
}
