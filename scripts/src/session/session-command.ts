import { existsSync } from "node:fs";
import { join } from "node:path";

/** The host reserves the bare `/session` against plugins, but not against a project's own command. */
export const SESSION_COMMAND_FILE = ".claude/commands/session.md";

/** Whether `/session` is taken, by our command or by one of the user's, which bootstrap would leave alone too. */
export function hasSessionCommand(root: string): boolean {
  return existsSync(join(root, SESSION_COMMAND_FILE));
}
