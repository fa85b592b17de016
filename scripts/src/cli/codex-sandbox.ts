import { accessSync, constants } from "node:fs";
import { join } from "node:path";
import { WavegateError } from "../errors/wavegate-error.ts";
import { wavegateCommand } from "../process/wavegate-command.ts";
import { findRepoRoot } from "../store/layout.ts";

/** Commands that write snapshots into .git, or leave a worker running. */
const NEED_GIT = ["session", "plan", "go", "next", "answer", "close"];

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Refuses a command up front if Codex's sandbox would make git fail halfway through it. */
export function requireOutsideSandbox(command: string | undefined): void {
  const root = findRepoRoot(process.cwd());
  if (!root || !NEED_GIT.includes(command ?? "") || isWritable(join(root, ".git"))) return;

  const allowCommand = wavegateCommand("install", "codex", "--allow-steps");
  throw new WavegateError(
    "sandboxed",
    "Codex's sandbox keeps .git read-only, and a session has to write there.",
    {
      hint:
        'Run the same command with sandbox_permissions "require_escalated", so that the user is asked. ' +
        `To be asked no more, the user can run this in a terminal: ${allowCommand}`,
      exitCode: 2,
    },
  );
}
