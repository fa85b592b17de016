import type { Command } from "commander";
import { readStatus } from "../../session/actions/status.ts";
import { findOpenSession } from "../../session/journal/find-session.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { type Outcome, respond } from "../output.ts";
import { renderStatus } from "../session/render-status.ts";
import { openSessionOf, type SessionFlag, sessionSubcommand } from "../session/session-option.ts";

function statusCommand(flags: SessionFlag): Outcome {
  const session = flags.session ? openSessionOf(flags) : findOpenSession(findProjectRoot(process.cwd()));
  if (!session) {
    const say = "No session is open. Start one with /wavegate:session.";
    return { data: { session: null, status: "idle", say }, text: () => say };
  }
  const status = readStatus(session);
  return { data: status, text: () => renderStatus(status) };
}

export function register(program: Command): void {
  sessionSubcommand(program, "status", "show where the session stands, changing nothing").action(
    respond(statusCommand),
  );
}
