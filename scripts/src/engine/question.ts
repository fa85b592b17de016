/** What the engine must remember in order to act on an answer. */
export type Topic =
  | { kind: "baseline" }
  | { kind: "blocked"; task: string; paths: string[] }
  | { kind: "strays"; paths: string[]; tree: string }
  | { kind: "overwritten"; versions: Version[] }
  | { kind: "entangled"; paths: string[] }
  | { kind: "branch"; branch: string | null }
  /** `refusedClose` is the close to take up again once the answer has fixed the cause. */
  | {
      kind: "red";
      cause: "gate" | "weakened" | "review";
      offenders: string[];
      failure: string;
      refusedClose: CloseRequest | null;
      /** Only failures from before the session stand in the way, so no task is at fault and none can be committed. */
      inherited?: boolean;
      /** The weakenings that `allow` lets through. */
      keys?: string[];
      /** What `undo` puts back. */
      versions?: Version[];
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

/** A file as it is, or is absent, in a tree. */
export interface Version {
  path: string;
  tree: string;
}
