import type { IssueFacts } from "../../engine/events.ts";
import { allTasks, issuesOfTasks } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { type Checkbox, checkboxesOf } from "../../tracker/checkboxes.ts";
import { recordEvents } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";

/** The boxes as they are now, under the numbers that the plan knows. New ones come last. */
function keepNumbers(now: Checkbox[], planned: Checkbox[]): Checkbox[] {
  const unmatched = [...planned];
  let last = Math.max(0, ...planned.map(({ number }) => number));
  return now.map((box) => {
    const at = unmatched.findIndex(({ text }) => text === box.text);
    return { ...box, number: at < 0 ? ++last : (unmatched.splice(at, 1)[0]?.number ?? 0) };
  });
}

/**
 * Records whether the plan's issues can be worked on, and their checkboxes. What cannot be read
 * stays as it was last seen.
 */
export async function readPlannedIssues(
  session: Session,
  state: SessionState,
): Promise<IssueFacts[]> {
  const numbers = issuesOfTasks(allTasks(state));
  if (numbers.length === 0) return [];

  const { openTracker } = await import("../../tracker/open-tracker.ts");
  const tracker = await openTracker(session.root, state.pinned.config);

  const issues = await Promise.all(
    numbers.map(async (issue): Promise<IssueFacts> => {
      const known = state.issueFacts.get(issue);
      const [objection, found] = await Promise.all([
        tracker.whyNotWorkable(issue),
        tracker.get(issue),
      ]);
      if (!found)
        return { issue, boxes: known?.boxes ?? [], objection: objection ?? known?.objection };

      const boxes = await checkboxesOf(found.body);
      return {
        issue,
        boxes: state.approved ? keepNumbers(boxes, known?.boxes ?? []) : boxes,
        objection,
      };
    }),
  );

  await recordEvents(session, { type: "issues-read", issues });
  return issues;
}
