import { existsSync } from "node:fs";
import { allTasks, issuesOfTasks } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { writeAtomic } from "../../store/files.ts";
import { statusOf } from "../../tracker/labels.ts";
import { quoteIssue } from "../../tracker/quote-issue.ts";
import { startWrites } from "../../tracker/session-writes.ts";
import { recordEvents } from "../journal/journal.ts";
import { issueFile, type Session } from "../journal/session-files.ts";

/** Marks the plan's issues as in progress, and keeps their text for the briefs. */
export async function takeUpIssues(session: Session, state: SessionState): Promise<void> {
  const planned = issuesOfTasks(allTasks(state));
  const issues = planned.filter((issue) => !existsSync(issueFile(session, issue)));
  if (issues.length === 0) return;

  const { openTracker } = await import("../../tracker/open-tracker.ts");
  const tracker = await openTracker(session.root, state.pinned.config);
  const writes = issues.flatMap((issue) => startWrites({ sessionId: session.id, issue }));
  const reads = Promise.all(issues.map((issue) => tracker.get(issue)));

  // Read and write in parallel, so that a tracker that is down costs only one timeout. A write
  // takes two requests, so the read still sees the old status.
  const [found] = await Promise.all([reads, tracker.submit(writes, { quick: true })]);
  const taken = issues.map((issue, at) => ({ issue, was: statusOf(found[at]?.labels ?? []) }));
  await recordEvents(session, { type: "issues-taken", issues: taken });

  for (const [at, issue] of issues.entries()) {
    const read = found[at];
    writeAtomic(
      issueFile(session, issue),
      read ? quoteIssue(read) : "Its text could not be read from the tracker.",
    );
  }
}
