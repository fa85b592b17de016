import type { Command } from "commander";
import { advance } from "../../session/actions/advance.ts";
import { workSolo } from "../../session/actions/follow-host.ts";
import { respond } from "../output.ts";
import { stepOutcome } from "../session/render-step.ts";
import { latestSessionOf, type SessionFlag, sessionSubcommand } from "../session/session-option.ts";

export function register(program: Command): void {
  sessionSubcommand(program, "next", "do the checks that are due and print one step")
    .option("--solo", "from now on the coordinator does each task itself, one at a time")
    .action(
      respond(async (flags: SessionFlag & { solo?: boolean }) => {
        const session = latestSessionOf(flags);
        if (flags.solo) await workSolo(session);
        return stepOutcome(await advance(session));
      }),
    );
}
