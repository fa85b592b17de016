import type { Backlog, BacklogOptions } from "./backlog.ts";
import type { Issue, IssueQuery, IssueWithComments, Service, TrackerKind } from "./types.ts";
import type { TrackerWrite, WriteOutcome } from "./write.ts";

export interface SendOptions {
  /**
   * Give up after four seconds, for a caller that someone is waiting on. What is left stays queued.
   */
  quick?: boolean;
  /**
   * Go on for as long as writes get through, for a long queue. Otherwise the limit is 30 seconds.
   */
  patient?: boolean;
}

/** The project's tracker, as the session and the command line use it. */
export interface TrackerClient {
  kind: TrackerKind;
  /**
   * True for the local tracker. Its issues are files, so writes are made before the session's
   * commit and become part of it.
   */
  inRepo: boolean;
  /** For the user, such as how to connect. */
  notes: string[];
  /** Never throws, and ends within five seconds. */
  backlog(options: BacklogOptions): Promise<Backlog>;
  /** Every issue that matches. Throws where the tracker cannot be read. */
  list(query: IssueQuery): Promise<Issue[]>;
  /** Undefined if there is no such issue, or the service is unreachable and it is not cached. */
  get(number: number): Promise<IssueWithComments | undefined>;
  /** As `get`, but throws the reason. */
  show(number: number): Promise<IssueWithComments>;
  /**
   * Why an issue cannot be worked on. Undefined if it can, or if the service is unreachable. Ends
   * within five seconds.
   */
  whyNotWorkable(number: number): Promise<string | undefined>;
  /**
   * One outcome for each write, in order. A failure of the service is an outcome, and is never
   * thrown.
   */
  submit(writes: TrackerWrite[], options?: SendOptions): Promise<WriteOutcome[]>;
  /**
   * Sends what is queued. What was refused stays in the outbox, unless `refused` says otherwise.
   */
  sync(options?: SendOptions & { refused?: "retry" | "forget" }): Promise<WriteOutcome[]>;
  /** The writes that are queued or were refused. */
  waiting(): WriteOutcome[];
  /** The service itself, for the next 30 seconds; undefined on the local tracker. */
  service(): Promise<Service | undefined>;
  /** The labels that the service has; null on the local tracker, which takes any. */
  labelNames(): Promise<string[] | null>;
}
