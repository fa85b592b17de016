import { consequencesOf } from "../../engine/consequences.ts";
import { repairOffer } from "../../engine/lesser-findings.ts";
import type { Question } from "../../engine/question.ts";
import { CHANGE_COMMAND, openBaselineQuestion } from "../../engine/questions.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { writeBaselines } from "../../gate/screens/baselines.ts";
import { withJournal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { answerCommand, sessionCommand } from "../steps/present.ts";
import type { ShownQuestion } from "../steps/step.ts";
import { advance, type StepResult } from "./advance.ts";
import { changeGate } from "./change-gate.ts";
import { requireOpen } from "./require-open.ts";

export function requireChoice(
  session: Session,
  { id, choices }: ShownQuestion,
  choice: string,
): void {
  const ids = choices.map((offered) => offered.id);
  if (ids.includes(choice)) return;

  throw new WavegateError(
    "bad-choice",
    `"${choice}" is not a choice of question ${id}. It has: ${ids.join(", ")}.`,
    { hint: `Run: ${answerCommand(session, id)}` },
  );
}

function findQuestion(session: Session, state: SessionState, id: string): Question {
  const question = [state.question, openBaselineQuestion(state), repairOffer(state)].find(
    (open) => open?.id === id,
  );
  if (question) return question;

  const other = state.question ? `, but "${state.question.id}" is` : "";
  throw new WavegateError("no-question", `No question "${id}" is open${other}.`, {
    hint: `See what is due: ${sessionCommand(session, "next")}`,
  });
}

/** Records the user's answer and returns the step that follows from it. */
export async function answer(session: Session, id: string, choice: string): Promise<StepResult> {
  await withJournal(session, async ({ state, record }) => {
    requireOpen(state);
    const question = findQuestion(session, state, id);
    requireChoice(session, question, choice);
    const changesCommand = question.topic.kind === "baseline" && choice === CHANGE_COMMAND;
    const reset = changesCommand ? await changeGate(session, state) : [];
    const { topic } = question;
    if (topic.kind === "red" && topic.shots && choice === "accept") {
      writeBaselines(session.root, topic.shots);
    }
    record(...consequencesOf(state, question, choice), ...reset);
  });
  return advance(session);
}
