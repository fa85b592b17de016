import { homedir } from "node:os";
import type { SessionState } from "../engine/state.ts";
import { judgeCommand } from "../guard/judge-command.ts";

/** Why the guard would stop a command, if it would. No host is there to put it to the user. */
export function guardRefusal(
  root: string,
  { pinned }: SessionState,
  command: string,
): string | undefined {
  const { verdict } = judgeCommand(command, {
    root,
    cwd: root,
    home: homedir(),
    policy: pinned.policy,
    allowDestructive: () => pinned.config["allow-destructive-ops"],
    // The user wrote or approved the command, and its output may still be there from the last run.
    // The session's first snapshot keeps what it replaces.
    isOwnWork: (_path, discards) => !discards,
  });
  return verdict.decision === "deny" || verdict.decision === "ask" ? verdict.reason : undefined;
}
