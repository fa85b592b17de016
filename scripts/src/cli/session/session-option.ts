import type { Command } from "commander";
import { requireSession } from "../../session/journal/find-session.ts";
import type { Session } from "../../session/journal/session-files.ts";

export interface SessionFlag {
  session?: string;
}

/** Adds a command that acts on a session. */
export function sessionSubcommand(
  parent: Command,
  nameAndArguments: string,
  description: string,
): Command {
  return parent
    .command(nameAndArguments)
    .description(description)
    .option("--session <id>", "the session, where several are open");
}

export const openSessionOf = (flags: SessionFlag): Session =>
  requireSession(process.cwd(), { id: flags.session });

/** For commands that may be repeated after the session has ended. */
export const latestSessionOf = (flags: SessionFlag): Session =>
  requireSession(process.cwd(), { id: flags.session, orEnded: true });
