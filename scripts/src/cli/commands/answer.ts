import type { Command } from "commander";
import { answer } from "../../session/actions/answer.ts";
import { settleUnfinished, UNFINISHED } from "../../session/actions/unfinished.ts";
import { currentConversation } from "../../session/journal/find-session.ts";
import { type Outcome, respond } from "../output.ts";
import { startOutcome } from "../session/render-start.ts";
import { stepOutcome } from "../session/render-step.ts";
import { openSessionOf, type SessionFlag, sessionSubcommand } from "../session/session-option.ts";

async function answerCommand(
  question: string,
  choice: string,
  flags: SessionFlag,
): Promise<Outcome> {
  const session = openSessionOf(flags);
  if (question !== UNFINISHED) return stepOutcome(await answer(session, question, choice));

  const conversation = currentConversation();
  const settled = await settleUnfinished(session, choice, conversation);
  if (settled) return stepOutcome(settled);

  const { start } = await import("../../session/actions/start.ts");
  return startOutcome(await start(session.root, { conversation, beside: true }));
}

export function register(program: Command): void {
  sessionSubcommand(
    program,
    "answer <question-id> <choice>",
    "answer the question of an `ask` step",
  ).action(respond(answerCommand));
}
