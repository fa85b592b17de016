import type { Session } from "../../session/journal/session-files.ts";
import type { ShownQuestion } from "../../session/steps/step.ts";
import type { Job, SavedRun } from "./saved-run.ts";
import type { Brake } from "./stop.ts";
import type { AgentActivity, Watch } from "./watch.ts";

/** Whoever started the run. */
export interface RunObserver {
  say(line: string): void;
  /** Called several times a second with every agent process so far. */
  show?(activities: readonly AgentActivity[]): void;
  /** A line that an agent printed. */
  hear?(activity: AgentActivity, line: string): void;
  /** Absent where there is no terminal. Resolves to a choice's id, or to nothing if none is given. */
  ask?(question: ShownQuestion, signal: AbortSignal): Promise<string | undefined>;
}

export interface RunContext {
  run: SavedRun;
  watch: Watch;
  audience: RunObserver;
}

export interface JobContext extends RunContext {
  job: Job;
  session: Session;
  /** Ends this job alone. */
  brake: Brake;
  say(line: string): void;
}

/** No editor's conversation has this id, so none is held to the session. */
export const conversationOf = ({ id }: SavedRun): string => `headless-${id}`;

/** The name of a variable that every agent of the run inherits, by which those that outlived a crash are found. */
export const runMarker = ({ id }: SavedRun): string => `WAVEGATE_RUN_${id.replaceAll("-", "_")}`;
