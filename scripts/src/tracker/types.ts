export type TrackerKind = "local" | "github" | "gitlab";
export type IssueState = "open" | "closed";

export interface Issue {
  number: number;
  title: string;
  body: string;
  labels: string[];
  state: IssueState;
  /** null on the local tracker. */
  url: string | null;
  /** Local tracker only, relative to the repository. */
  file?: string;
  milestone: string | null;
  created_at: string;
  updated_at: string;
}

export interface Comment {
  author: string | null;
  created_at: string;
  body: string;
}

export interface IssueWithComments extends Issue {
  comments: Comment[];
}

export interface NewIssue {
  title: string;
  body: string;
  labels: string[];
}

export interface IssueQuery {
  state: IssueState | "all";
  label?: string;
}

interface IssuePage {
  issues: Issue[];
  more: boolean;
}

interface IssueChange {
  add: string[];
  remove: string[];
  close: boolean;
  /**
   * For the local tracker, which has no outbox. It stores the marker, and skips a change whose
   * marker it already has.
   */
  marker: string;
}

export interface Label {
  name: string;
  /** Six hex digits. */
  color: string;
  description: string;
}

export interface Milestone {
  title: string;
  due: string | null;
}

export interface PullRequest {
  number: number;
  title: string;
  body: string;
  branch: string;
  draft: boolean;
  url: string;
  /** Its project's path, where that is not the tracker's own. */
  project?: string;
}

/** The paths of the two projects that a pull request from a fork joins. */
export interface ForkEnds {
  from: string;
  into: string;
  /** Whether `into` has the tracker's issues, so that their numbers mean the same there. */
  isOwnProject: boolean;
}

/** A review thread that is not resolved. */
export interface ReviewThread {
  id: string;
  path: string | null;
  line: number | null;
  comments: Pick<Comment, "author" | "body">[];
}

interface NewRelease {
  tag: string;
  notes: string;
  prerelease: boolean;
}

export interface NewPullRequest {
  branch: string;
  base: string;
  title: string;
  body: string;
  draft: boolean;
  fork?: ForkEnds;
}

export interface CiStatus {
  status: "passed" | "failed" | "running" | "none";
  failing_jobs: { name: string; url: string | null }[];
  /** What the token may not read, so that `status` may lack some jobs. */
  unread?: string;
}

/** What all three trackers do. A refusal or an outage is thrown as a `TrackerError`. */
export interface Tracker {
  /** Newest first. */
  pages(query: IssueQuery): AsyncIterable<IssuePage>;
  get(number: number): Promise<Issue>;
  comments(number: number): Promise<Comment[]>;
  create(issue: NewIssue): Promise<Issue>;
  comment(number: number, body: string): Promise<void>;
  change(number: number, change: IssueChange): Promise<void>;
  /** Absent on the local tracker. */
  service?: Service;
}

/** What GitHub and GitLab have besides issues. */
export interface Service {
  milestones(): Promise<Milestone[]>;
  /** The open ones: the newest 100, or those from one branch of this project. */
  pullRequests(branch?: string, fork?: ForkEnds): Promise<PullRequest[]>;
  openPullRequest(request: NewPullRequest): Promise<PullRequest>;
  updatePullRequest(existing: PullRequest, request: NewPullRequest): Promise<void>;
  threads(request: PullRequest): Promise<ReviewThread[]>;
  reply(request: PullRequest, thread: string, body: string): Promise<void>;
  /** Of a branch, a tag or a full commit id; or of `request`, where that is from a fork. */
  ci(ref: string, request?: PullRequest): Promise<CiStatus>;
  /** The address of a tag's release, if it has one. */
  release(tag: string): Promise<string | undefined>;
  createRelease(release: NewRelease): Promise<string>;
  labelNames(): Promise<string[]>;
  createLabel(label: Label): Promise<void>;
}

export type ServiceTracker = Required<Tracker>;
