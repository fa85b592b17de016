import type { Reach } from "./command/reach.ts";
import type { PlannedCheck } from "./gate-plan.ts";
import type { Narrowed } from "./narrow/narrow-command.ts";
import type { CheckResult } from "./types.ts";

/** A check that is ready to run. */
export interface CheckJob {
  check: PlannedCheck;
  command: string;
  /** The command before it was narrowed to some files. */
  whole: string;
  narrowed: Narrowed | undefined;
  /** What the planned command runs. */
  reach: Reach;
  /** How the command differs from the planned one, for the result's note. */
  remarks: string[];
  /** A check that does all of this one's work, so that this one need not run if that one passes. */
  host: string | undefined;
  /** An absolute path. */
  cwd: string;
  /** The PATH that it runs with. */
  path: string;
  /** The other variables that it gets. */
  env: Record<string, string>;
  /** Names of what one job at a time may use, such as "cargo in /app". */
  locks: string[];
  /** The folders that it builds in, while no other check may read them. */
  builds: string[];
  /** The folders whose build output it may read. */
  reads: string[];
  /** It repairs the files that it checks, so it runs alone. */
  fixes: boolean;
}

export const isJob = (entry: CheckJob | CheckResult): entry is CheckJob => "check" in entry;
