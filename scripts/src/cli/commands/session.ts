import { type Command, Option } from "commander";
import { SESSION_TYPES, type SessionType } from "../../config/session-config.ts";
import { abandon } from "../../session/actions/abandon.ts";
import { pause, resume } from "../../session/actions/pause.ts";
import { start } from "../../session/actions/start.ts";
import { currentConversation } from "../../session/journal/find-session.ts";
import { respond } from "../output.ts";
import { startOutcome } from "../session/render-start.ts";
import { stepOutcome } from "../session/render-step.ts";
import { openSessionOf, type SessionFlag, sessionSubcommand } from "../session/session-option.ts";

export function register(program: Command): void {
  const session = program
    .command("session")
    .description("start, pause, resume or abandon a session");
  session
    .command("start")
    .description("open a session and print the overview, or report the one to resume")
    .addOption(
      new Option("--type <type>", "the kind of session; else the recommended one").choices(
        SESSION_TYPES,
      ),
    )
    .option("--new", "open one beside a session that is unfinished")
    .action(
      respond(async (flags: { type?: SessionType; new?: boolean }) =>
        startOutcome(
          await start(process.cwd(), {
            type: flags.type,
            beside: flags.new,
            conversation: currentConversation(),
          }),
        ),
      ),
    );

  sessionSubcommand(session, "pause", "start nothing new until the session is resumed").action(
    respond(async (flags: SessionFlag) => stepOutcome(await pause(openSessionOf(flags)))),
  );
  sessionSubcommand(session, "resume", "take the session up again, in this conversation").action(
    respond(async (flags: SessionFlag) =>
      stepOutcome(await resume(openSessionOf(flags), currentConversation())),
    ),
  );

  sessionSubcommand(session, "abandon", "end the session with no commit, keeping its work").action(
    respond(async (flags: SessionFlag) => stepOutcome(await abandon(openSessionOf(flags)))),
  );
}
