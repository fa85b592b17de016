import { existsSync } from "node:fs";
import type { SessionState } from "../../engine/state.ts";
import { writeAtomic } from "../../store/files.ts";
import { statusOf } from "../../tracker/labels.ts";
import { quoteIssue } from "../../tracker/quote-issue.ts";
import { startWrites } from "../../tracker/session-writes.ts";
import { recordEvents } from "../journal/journal.ts";
import { issueFile, type Session } from "../journal/session-files.ts";

/** Marks the plan's issues as in progress, and keeps their text for the briefs. */
export async function takeUpIssues(session: Session, state: SessionState): Promise<void> {
  const planned = new Set([...state.tasks.values()].flatMap(({ task }) => task.issue ?? []));
  const issues = [...planned].filter((issue) => !existsSync(issueFile(session, issue)));
  if (issues.length === 0) return;

  const { openTracker } = await import("../../tracker/open-tracker.ts");
  const tracker = await openTracker(session.root, state.pinned.config);
  const writes = issues.flatMap((issue) => startWrites({ sessionId: session.id, issue }));
  const reading = Promise.all(issues.map((issue) => tracker.get(issue)));

  // Side by side, so that a dead service costs one wait. A write needs two requests, so the read sees the old status.
  const [found] = await Promise.all([reading, tracker.submit(writes, { quick: true })]);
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
