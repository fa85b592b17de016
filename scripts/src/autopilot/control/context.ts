import type { Session } from "../../session/journal/session-files.ts";
import type { ShownQuestion } from "../../session/steps/step.ts";
import type { Job, SavedRun } from "./saved-run.ts";
import type { StopController } from "./stop.ts";
import type { AgentActivity, Watchdog } from "./watchdog.ts";

/** Shows a run's progress to whoever started it, and asks them questions. */
export interface RunObserver {
  say(line: string): void;
  /** Called several times a second with every agent process so far. */
  show?(activities: readonly AgentActivity[]): void;
  /** Called for each line that an agent prints. */
  onAgentOutput?(activity: AgentActivity, line: string): void;
  /**
   * Absent where there is no terminal. Resolves to a choice's id, or to nothing if none is given.
   */
  ask?(question: ShownQuestion, signal: AbortSignal): Promise<string | undefined>;
}

export interface RunContext {
  run: SavedRun;
  watchdog: Watchdog;
  observer: RunObserver;
}

export interface JobContext extends RunContext {
  job: Job;
  session: Session;
  /** Stops this job, and leaves the run's other jobs going. */
  stopper: StopController;
  say(line: string): void;
}

/**
 * The conversation id under which a run holds its sessions. No editor has this id, so no editor's
 * hooks treat the session as theirs.
 */
export const conversationOf = ({ id }: SavedRun): string => `headless-${id}`;

/**
 * The name of an environment variable that all the run's agents inherit. It identifies those that
 * are still running after a crash.
 */
export const runMarker = ({ id }: SavedRun): string => `WAVEGATE_RUN_${id.replaceAll("-", "_")}`;
