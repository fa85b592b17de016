import { messageOf } from "../../errors/causes.ts";
import type { TrackerSnapshot } from "../backlog.ts";
import type { Issue, IssueQuery, ServiceTracker } from "../types.ts";

const URGENT_LABELS = [
  "priority:critical",
  "priority::critical",
  "priority:high",
  "priority::high",
];

async function readOpenIssues(
  tracker: ServiceTracker,
): Promise<Pick<TrackerSnapshot, "issues" | "partial" | "error">> {
  const byNumber = new Map<number, Issue>();

  const collect = async (query: IssueQuery, onMore = (): void => {}): Promise<void> => {
    for await (const { issues, more } of tracker.pages(query)) {
      for (const issue of issues) byNumber.set(issue.number, issue);
      if (more) onMore();
    }
  };

  // On a backlog of several pages, time may run out before the last. Urgent issues are then fetched
  // by label as well, so that an old one is not missed.
  let urgent: Promise<unknown> | undefined;

  const askForUrgent = (): void => {
    urgent ??= Promise.allSettled(URGENT_LABELS.map((label) => collect({ state: "open", label })));
  };

  const error = await collect({ state: "open" }, askForUrgent).then(() => undefined, messageOf);
  await urgent;
  if (error === undefined) return { issues: [...byNumber.values()] };
  if (byNumber.size === 0) return { issues: null, error };

  return {
    issues: [...byNumber.values()],
    partial: true,
    error: `Not every issue was read. ${error}`,
  };
}

/**
 * Reads all that the overview shows, in parallel. A part that fails is null, and does not affect
 * the others.
 */
export async function readSnapshot(
  tracker: ServiceTracker,
  branch?: string | null,
): Promise<TrackerSnapshot> {
  const failures: string[] = [];

  const orNull = <T>(name: string, request: Promise<T>): Promise<T | null> =>
    request.catch((cause) => {
      failures.push(`${name} could not be read. ${messageOf(cause)}`);
      return null;
    });

  const [open, milestones, pullRequests, ci] = await Promise.all([
    readOpenIssues(tracker),
    orNull("Milestones", tracker.service.milestones()),
    orNull("Pull requests", tracker.service.pullRequests()),
    branch ? orNull("The CI status", tracker.service.ci(branch)) : null,
  ]);

  return { ...open, milestones, pullRequests, ci, error: open.error ?? failures.join(" ") };
}
