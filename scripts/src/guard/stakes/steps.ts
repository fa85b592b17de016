import type { GitCommand } from "../shell/git-command.ts";
import type { Condition, ProgramCall } from "../shell/state.ts";
import type { FileChange } from "../writes/change.ts";
import type { WriteEffect } from "../writes/effect.ts";

interface Place {
  cwd: string;
  conditions: readonly Condition[];
}

export interface CallStep extends Place {
  call: ProgramCall;
  git?: GitCommand;
  change?: undefined;
}

export interface ChangeStep extends Place {
  change: FileChange;
  effect: WriteEffect;
  /** Undefined for a redirect or a file tool. */
  call?: ProgramCall;
  git?: undefined;
  /** The file gets its content from git, so this discards changes and is no edit. */
  reverts?: boolean;
}

/** One thing that a command does on this machine. A program's changes follow its call. */
export type CommandStep = CallStep | ChangeStep;
