import { type Command, Option } from "commander";
import { print, wantsJson } from "../output.ts";
import { type SessionFlag, sessionSubcommand } from "../session/session-option.ts";
import { statusLine } from "../session/status-line.ts";

interface Flags extends SessionFlag {
  watch?: boolean;
  line?: boolean;
}

async function statusCommand(flags: Flags, command: Command): Promise<void> {
  const json = Boolean(command.optsWithGlobals().json);
  if (flags.line) {
    process.stdout.write(await statusLine(flags.session));
    return;
  }

  // Imported lazily: the editor runs `--line` after every message, and that should not load the
  // engine unless there is a session.
  const { statusOnce, watchStatus } = await import("../session/show-status.ts");
  return flags.watch ? watchStatus(flags, wantsJson(json)) : print(statusOnce(flags), json);
}

export function register(program: Command): void {
  sessionSubcommand(program, "status", "show where the session stands, changing nothing")
    .option("--watch", "follow the waves, the agents and the gate until the session ends")
    .addOption(
      new Option("--line", "one line of plain text, for the editor's status line").conflicts(
        "watch",
      ),
    )
    .action(statusCommand);
}
