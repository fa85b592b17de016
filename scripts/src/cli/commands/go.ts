import type { Command } from "commander";
import { go } from "../../session/actions/go.ts";
import { currentConversation } from "../../session/journal/find-session.ts";
import { respond } from "../output.ts";
import { stepOutcome } from "../session/render-step.ts";
import { openSessionOf, type SessionFlag, sessionSubcommand } from "../session/session-option.ts";

export function register(program: Command): void {
  sessionSubcommand(program, "go", "approve the plan and print the first step").action(
    respond(async (flags: SessionFlag) =>
      stepOutcome(await go(openSessionOf(flags), currentConversation())),
    ),
  );
}
