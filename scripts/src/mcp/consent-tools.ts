import { z } from "zod";
import { hasEnded } from "../engine/phase.ts";
import { isAwaitingApproval } from "../engine/select.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { commandsOf } from "../plan/types.ts";
import { answer } from "../session/actions/answer.ts";
import { close } from "../session/actions/close.ts";
import { go } from "../session/actions/go.ts";
import { start } from "../session/actions/start.ts";
import { settleUnfinished, UNFINISHED } from "../session/actions/unfinished.ts";
import { loadState } from "../session/journal/entries.ts";
import { currentConversation, requireSession } from "../session/journal/find-session.ts";
import { clientOutcome, clientStep } from "./client-step.ts";
import { defineTool, type McpTool, NEEDS_USER, sessionId } from "./tool.ts";

function closeEffects(push: boolean, opensPullRequest: boolean): string {
  if (opensPullRequest) return "commit, push and open a pull request";
  return push ? "commit and push" : "commit";
}

const goTool = defineTool(
  {
    name: "go",
    description:
      "Needs the user: call it only after they have approved the plan. Lets the plan's commands run, and returns the first step.",
    annotations: NEEDS_USER,
  },
  { session: sessionId },
  async ({ session: id }, { cwd, confirm }) => {
    const session = requireSession(cwd, { id });
    const shown = loadState(session);
    if (isAwaitingApproval(shown)) {
      const commands = [...shown.tasks.values()].flatMap(({ task }) => commandsOf(task));
      await confirm(
        [`Approve the plan "${shown.goal}" and let its commands run?`, ...commands].join("\n"),
      );
      if (loadState(session).plannedAt !== shown.plannedAt) {
        throw new WavegateError(
          "plan-changed",
          "The plan changed while the user was asked about it.",
          { hint: "Show them the new plan, then call `go` again." },
        );
      }
    }

    return clientOutcome(session, await go(session, currentConversation()));
  },
);

const answerTool = defineTool(
  {
    name: "answer",
    description:
      "Needs the user: call it only with the choice that they made. Answers the question of a step.",
    annotations: NEEDS_USER,
  },
  {
    question: z.string().describe("The question's id."),
    choice: z.string().describe("The choice's id."),
    session: sessionId,
  },
  async ({ question, choice, session: id }, { cwd, confirm }) => {
    const session = requireSession(cwd, { id });
    const open = loadState(session).question;
    const asked = open?.id === question ? open : undefined;
    const chosen = asked?.choices.find((offered) => offered.id === choice)?.text ?? choice;
    const questionText = asked?.text ?? `Wavegate's question "${question}".`;
    await confirm(`${questionText}\nIs this your answer: ${chosen}?`);

    if (question !== UNFINISHED) {
      return clientOutcome(session, await answer(session, question, choice));
    }

    const conversation = currentConversation();
    const settled = await settleUnfinished(session, choice, conversation);
    if (settled) return clientOutcome(session, settled);
    return clientStep(session.root, await start(session.root, { conversation, beside: true }));
  },
);

const closeTool = defineTool(
  {
    name: "close",
    description:
      "Needs the user: call it only when they ask to close. Verifies, commits, pushes and files what is unfinished. `refused` means that a check failed and nothing was committed.",
    annotations: NEEDS_USER,
  },
  {
    message: z.string().optional().describe("The commit message; else the plan's goal."),
    push: z.boolean().default(true),
    pull_request: z
      .enum(["ready", "draft"])
      .optional()
      .describe("Opens or updates the branch's pull request."),
    session: sessionId,
  },
  async ({ message, push, pull_request: pullRequest = null, session: id }, { cwd, confirm }) => {
    if (pullRequest && !push) {
      throw new WavegateError("usage", "A pull request needs the push.", {
        hint: "Leave out push or pull_request.",
      });
    }

    const session = requireSession(cwd, { id, orEnded: true });
    const effects = closeEffects(push, pullRequest !== null);
    if (!hasEnded(loadState(session))) await confirm(`Close the session: verify, then ${effects}?`);

    const request = { message: message?.trim() || null, push, pullRequest };
    return clientOutcome(session, await close(session, request, currentConversation()));
  },
);

export const CONSENT_TOOLS: McpTool[] = [goTool, answerTool, closeTool];
