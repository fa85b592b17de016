import type { IssueStatus } from "./labels.ts";
import type { Label, NewIssue, NewPullRequest } from "./types.ts";

/** An issue's number, or the key of the earlier write that creates it. */
export type IssueRef = number | { createdBy: string };

/** Labels that change along with the status. */
interface Relabel {
  add: string[];
  remove: string[];
}

/** One change to the tracker. However often a `key` is submitted, its change is made once. */
export type TrackerWrite = { key: string } & (
  | ({
      kind: "create";
      /**
       * If an open issue has the same hash, whichever session filed it, it gets a comment and no
       * new issue is created.
       */
      taskHash?: string;
      /** The issue whose priority replaces the one in `labels`, if it has one when this is sent. */
      priorityFrom?: number;
    } & NewIssue)
  | {
      kind: "comment";
      issue: IssueRef;
      body: string;
      /** An issue whose number is appended to the body, as `#12`. */
      link?: IssueRef;
    }
  | {
      kind: "status";
      issue: IssueRef;
      status: IssueStatus | null;
      relabel?: Relabel;
      /** An issue that has any other status is left as it is. */
      onlyFrom?: IssueStatus;
    }
  | { kind: "close"; issue: IssueRef; relabel?: Relabel }
  | ({ kind: "pull-request"; closes: number[] } & NewPullRequest)
  | ({ kind: "label" } & Label)
);

export type WriteOf<Kind extends TrackerWrite["kind"]> = Extract<TrackerWrite, { kind: Kind }>;

/** What a write made or changed. */
export interface AppliedWrite {
  number: number | null;
  url: string | null;
  message: string;
  /** The issue's file, on the local tracker. */
  file?: string;
}

export interface WriteOutcome extends AppliedWrite {
  key: string;
  status: "done" | "queued" | "refused";
}

export function describeWrite(write: TrackerWrite): string {
  if (write.kind === "create") return `create the issue "${write.title}"`;
  if (write.kind === "pull-request") return `open or update the pull request for ${write.branch}`;
  if (write.kind === "label") return `create the label ${write.name}`;

  const issue = typeof write.issue === "number" ? `#${write.issue}` : "the new issue";
  if (write.kind === "comment") return `comment on ${issue}`;
  if (write.kind === "close") return `close ${issue}`;
  return write.status ? `set ${issue} to status:${write.status}` : `clear the status of ${issue}`;
}

/** The outcome of a write that was not made. */
export function unsentOutcome(
  write: TrackerWrite,
  status: "queued" | "refused",
  reason: string,
): WriteOutcome {
  const prefix = status === "queued" ? "Queued:" : "Could not";
  const number = "issue" in write && typeof write.issue === "number" ? write.issue : null;
  return {
    key: write.key,
    status,
    number,
    url: null,
    message: `${prefix} ${describeWrite(write)}. ${reason}`,
  };
}
