import { messageOf } from "../../errors/causes.ts";
import type { Survey } from "../backlog.ts";
import type { Issue, IssueQuery, ServiceTracker } from "../types.ts";

const URGENT_LABELS = [
  "priority:critical",
  "priority::critical",
  "priority:high",
  "priority::high",
];

async function readOpenIssues(
  tracker: ServiceTracker,
): Promise<Pick<Survey, "issues" | "partial" | "error">> {
  const byNumber = new Map<number, Issue>();

  const collect = async (query: IssueQuery, onMore = (): void => {}): Promise<void> => {
    for await (const { issues, more } of tracker.pages(query)) {
      for (const issue of issues) byNumber.set(issue.number, issue);
      if (more) onMore();
    }
  };

  // Time may run out on a long backlog, and an old urgent issue must not be among those left unread.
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

/** Reads all that an overview shows, at once. One part's failure leaves the others. */
export async function survey(tracker: ServiceTracker, branch?: string | null): Promise<Survey> {
  const failures: string[] = [];

  const part = <T>(name: string, reading: Promise<T>): Promise<T | null> =>
    reading.catch((cause) => {
      failures.push(`${name} could not be read. ${messageOf(cause)}`);
      return null;
    });

  const [open, milestones, pullRequests, ci] = await Promise.all([
    readOpenIssues(tracker),
    part("Milestones", tracker.service.milestones()),
    part("Pull requests", tracker.service.pullRequests()),
    branch ? part("The CI status", tracker.service.ci(branch)) : null,
  ]);

  return { ...open, milestones, pullRequests, ci, error: open.error ?? failures.join(" ") };
}
