import { withoutMarkers } from "./marker.ts";
import { TrackerError } from "./tracker-error.ts";
import type { Issue, IssueQuery, IssueWithComments, Tracker } from "./types.ts";

/** Every page. An issue filed meanwhile shifts the pages, so one may come twice. */
export async function readAll(tracker: Tracker, query: IssueQuery): Promise<Issue[]> {
  const byNumber = new Map<number, Issue>();
  for await (const { issues } of tracker.pages(query)) {
    for (const issue of issues) byNumber.set(issue.number, issue);
  }
  return [...byNumber.values()];
}

/** An issue as a reader sees it, without our hidden markers. */
export async function readOne(tracker: Tracker, number: number): Promise<IssueWithComments> {
  const issue = await tracker.get(number);
  const comments = (await tracker.comments(number)).map((comment) => ({
    ...comment,
    body: withoutMarkers(comment.body),
  }));
  return { ...issue, body: withoutMarkers(issue.body), comments };
}

/** Only the tracker's own answer counts: one that is out of reach has no objection. */
export function objectionTo(reading: Promise<Issue>): Promise<string | undefined> {
  return reading.then(
    ({ state }) => (state === "open" ? undefined : "It is closed."),
    (cause: unknown) =>
      cause instanceof TrackerError && cause.kind === "refused" ? cause.message : undefined,
  );
}
