import { clip } from "../text/phrases.ts";
import { type BacklogIssue, isStale, rankIssues, toBacklogIssues } from "./rank.ts";
import type { CiStatus, Issue, Milestone, PullRequest, TrackerKind } from "./types.ts";

const MOST_EXTRAS = 10;

export interface BacklogOptions {
  limit: number;
  staleDays: number;
  now: Date | number;
  /** Whose CI status to report. */
  branch?: string | null;
}

/** What was read from a tracker. A part that could not be read is null. */
export interface Survey {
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
  /** Among all that are open, listed or not. */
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
  survey: Survey,
  { limit, staleDays, now }: BacklogOptions,
): Backlog {
  const { issues, partial, milestones, pullRequests, ci, error, cachedAt } = survey;
  const shown = rankIssues(issues ?? []).slice(0, limit);
  return {
    tracker,
    issues: issues && toBacklogIssues(shown, staleDays, Number(now)),
    total: issues?.length ?? null,
    showing: issues
      ? `${shown.length} of ${partial ? "at least " : ""}${issues.length}`
      : "unknown",
    stale_count: (issues ?? []).filter((issue) => isStale(issue, staleDays, Number(now))).length,
    milestones: milestones?.slice(0, MOST_EXTRAS) ?? null,
    pull_requests:
      pullRequests?.slice(0, MOST_EXTRAS).map(({ number, title, branch, draft, url }) => ({
        number,
        title: clip(title, 200),
        branch,
        draft,
        url,
      })) ?? null,
    ci: ci && { ...ci, failing_jobs: ci.failing_jobs.slice(0, MOST_EXTRAS) },
    ...(error && { error }),
    ...(cachedAt && { cached_at: cachedAt }),
  };
}
