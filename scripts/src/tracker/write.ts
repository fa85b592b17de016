import type { IssueStatus } from "./labels.ts";
import type { Label, NewIssue, NewPullRequest } from "./types.ts";

/** An issue's number, or the key of the earlier write that creates it. */
export type IssueRef = number | { createdBy: string };

/** Labels that change along with the status. */
export interface Relabel {
  add: string[];
  remove: string[];
}

/** One change to the tracker. However often a `key` is submitted, its change is made once. */
export type TrackerWrite = { key: string } & (
  | ({
      kind: "create";
      /** An open issue with the same hash stands in for this one, whichever session filed it. */
      taskHash?: string;
      /** The issue whose priority replaces the one in `labels`, if it has one when this is sent. */
      priorityFrom?: number;
    } & NewIssue)
  | {
      kind: "comment";
      issue: IssueRef;
      body: string;
      /** Named after the body, as `#12`. */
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
export interface Applied {
  number: number | null;
  url: string | null;
  message: string;
  /** The issue's file, on the local tracker. */
  file?: string;
}

export interface WriteOutcome extends Applied {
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

export function unfinished(
  write: TrackerWrite,
  status: "queued" | "refused",
  reason: string,
): WriteOutcome {
  const lead = status === "queued" ? "Queued:" : "Could not";
  const number = "issue" in write && typeof write.issue === "number" ? write.issue : null;
  return {
    key: write.key,
    status,
    number,
    url: null,
    message: `${lead} ${describeWrite(write)}. ${reason}`,
  };
}
