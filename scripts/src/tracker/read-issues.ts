import { withoutMarkers } from "./marker.ts";
import { TrackerError } from "./tracker-error.ts";
import type { Issue, IssueQuery, IssueWithComments, Tracker } from "./types.ts";

/**
 * All issues that match. One that is filed meanwhile shifts the pages, so duplicates are removed.
 */
export async function readAllIssues(tracker: Tracker, query: IssueQuery): Promise<Issue[]> {
  const byNumber = new Map<number, Issue>();
  for await (const { issues } of tracker.pages(query)) {
    for (const issue of issues) byNumber.set(issue.number, issue);
  }
  return [...byNumber.values()];
}

/** An issue as a reader sees it, without our hidden markers. */
export async function readIssueWithComments(
  tracker: Tracker,
  number: number,
): Promise<IssueWithComments> {
  const issue = await tracker.get(number);
  const comments = (await tracker.comments(number)).map((comment) => ({
    ...comment,
    body: withoutMarkers(comment.body),
  }));
  return { ...issue, body: withoutMarkers(issue.body), comments };
}

/**
 * Why an issue cannot be worked on: it is closed, or the tracker refuses to show it. A tracker that
 * cannot be reached is no reason.
 */
export function objectionTo(lookup: Promise<Issue>): Promise<string | undefined> {
  return lookup.then(
    ({ state }) => (state === "open" ? undefined : "It is closed."),
    (cause: unknown) =>
      cause instanceof TrackerError && cause.kind === "refused" ? cause.message : undefined,
  );
}
