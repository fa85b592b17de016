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
  });
  return verdict.decision === "deny" || verdict.decision === "ask" ? verdict.reason : undefined;
}
