import { existsSync } from "node:fs";
import { join } from "node:path";

/** Claude Code does not let a plugin define a bare `/session`, but a project's own command may. */
export const SESSION_COMMAND_FILE = ".claude/commands/session.md";

/**
 * Whether the project has a `/session` command. It may be the user's, which bootstrap leaves alone.
 */
export function hasSessionCommand(root: string): boolean {
  return existsSync(join(root, SESSION_COMMAND_FILE));
}
