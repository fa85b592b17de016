import type { Screenshot } from "../gate/types.ts";

/** What the engine must remember in order to act on an answer. */
export type Topic =
  | { kind: "baseline" }
  | { kind: "blocked"; task: string; paths: string[] }
  | { kind: "strays"; paths: string[]; tree: string }
  | { kind: "overwritten"; versions: FileVersion[] }
  /** Files in which the session's changes cannot be separated from the user's. */
  | { kind: "entangled"; paths: string[] }
  /** A workflow's `ask`. The answer `declines` keeps the steps that need it from running. */
  | { kind: "step"; step: string; declines: string | null }
  | { kind: "branch"; branch: string | null }
  /** A check stands in the way of the wave's end or of a close. */
  | {
      kind: "red";
      cause: "gate" | "weakened" | "review" | "screens";
      /** The tasks that `carry` gives up. */
      offenders: string[];
      failure: string;
      /** The close to take up again once the answer has removed the cause. */
      refusedClose: CloseRequest | null;
      /**
       * Only failures from before the session stand in the way. No task is to blame, yet none can
       * be committed.
       */
      inherited?: boolean;
      /** The weakenings that `allow` lets through. */
      keys?: string[];
      /** The files without which the commit fails, and that `include` adds to it. */
      missing?: string[];
      /** The pictures that `accept` makes baselines. */
      shots?: Screenshot[];
      /** What `undo` puts back. */
      versions?: FileVersion[];
    };

export type RedTopic = Extract<Topic, { kind: "red" }>;

export interface Question {
  id: string;
  text: string;
  choices: { id: string; text: string }[];
  /** Never a choice that waives a check, and always one that brings the session nearer its end. */
  recommended: string;
  topic: Topic;
}

export interface CloseRequest {
  message: string | null;
  push: boolean;
  pullRequest: "ready" | "draft" | null;
}

/** A file as it is in a git tree. The tree may lack it, which stands for a deleted file. */
export interface FileVersion {
  path: string;
  tree: string;
}
