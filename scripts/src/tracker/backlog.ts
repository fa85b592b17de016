import { clip } from "../text/phrases.ts";
import { type BacklogIssue, isStale, rankIssues, toBacklogIssues } from "./rank.ts";
import type { CiStatus, Issue, Milestone, PullRequest, TrackerKind } from "./types.ts";

/** The most milestones, pull requests and failing CI jobs to show. */
const MAX_EXTRAS = 10;

export interface BacklogOptions {
  limit: number;
  staleDays: number;
  now: Date | number;
  /** Whose CI status to report. */
  branch?: string | null;
}

/** What was read from a tracker. A part that could not be read is null. */
export interface TrackerSnapshot {
  issues: Issue[] | null;
  /** There are more open issues than were read. */
  partial?: boolean;
  milestones: Milestone[] | null;
  pullRequests: PullRequest[] | null;
  ci: CiStatus | null;
  error?: string;
  cachedAt?: string;
}

export interface Backlog {
  tracker: TrackerKind;
  /** null where the query failed and nothing is cached: that is not an empty backlog. */
  issues: BacklogIssue[] | null;
  total: number | null;
  /** Such as "50 of 130". */
  showing: string;
  /** How many of all open issues are stale, whether they are listed or not. */
  stale_count: number;
  milestones: Milestone[] | null;
  pull_requests: Omit<PullRequest, "body">[] | null;
  ci: CiStatus | null;
  error?: string;
  /** When the issues were read, where they come from the cache. */
  cached_at?: string;
}

export function toBacklog(
  tracker: TrackerKind,
  snapshot: TrackerSnapshot,
  { limit, staleDays, now }: BacklogOptions,
): Backlog {
  const { issues, partial, milestones, pullRequests, ci, error, cachedAt } = snapshot;
  const shown = rankIssues(issues ?? []).slice(0, limit);
  const lowerBound = partial ? "at least " : "";

  return {
    tracker,
    issues: issues && toBacklogIssues(shown, staleDays, Number(now)),
    total: issues?.length ?? null,
    showing: issues ? `${shown.length} of ${lowerBound}${issues.length}` : "unknown",
    stale_count: (issues ?? []).filter((issue) => isStale(issue, staleDays, Number(now))).length,
    milestones: milestones?.slice(0, MAX_EXTRAS) ?? null,
    pull_requests:
      pullRequests?.slice(0, MAX_EXTRAS).map(({ number, title, branch, draft, url }) => ({
        number,
        title: clip(title, 200),
        branch,
        draft,
        url,
      })) ?? null,
    ci: ci && { ...ci, failing_jobs: ci.failing_jobs.slice(0, MAX_EXTRAS) },
    ...(error && { error }),
    ...(cachedAt && { cached_at: cachedAt }),
  };
}
