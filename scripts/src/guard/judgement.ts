import type { CommandStep } from "./stakes/steps.ts";
import type { GitCall, GuardVerdict, ShellWrite } from "./types.ts";

export interface CommandJudgement {
  verdict: GuardVerdict;
  writes: ShellWrite[];
  /** The paths in `writes` that the command creates and then removes again. */
  transient: ReadonlySet<string>;
  steps: readonly CommandStep[];
  /** The text that the command writes or appends to each file, as far as it is known. */
  texts: ReadonlyMap<string, string>;
  git: GitCall[];
  /** The arguments of each call of Wavegate's CLI, however it was launched. */
  wavegate: string[][];
  /** The command's words, if it is a single simple command with no expansions or redirects. */
  plain: string[] | undefined;
}
