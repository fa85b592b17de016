import type { Command } from "commander";
import { advance } from "../../session/actions/advance.ts";
import { respond } from "../output.ts";
import { stepOutcome } from "../session/render-step.ts";
import { latestSessionOf, type SessionFlag, sessionSubcommand } from "../session/session-option.ts";

export function register(program: Command): void {
  sessionSubcommand(program, "next", "do the checks that are due and print one step").action(
    respond(async (flags: SessionFlag) => stepOutcome(await advance(latestSessionOf(flags)))),
  );
}
