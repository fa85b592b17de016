import { closeOf, hasEnded } from "../../engine/phase.ts";
import type { CloseRequest } from "../../engine/question.ts";
import { requireWorkableRepo } from "../../git/preconditions.ts";
import { loadState } from "../journal/entries.ts";
import { withJournal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { editorSpending } from "../transcript/read-transcript.ts";
import { advance, callDeadline, type StepResult } from "./advance.ts";
import { readPlannedIssues } from "./read-issues.ts";

/** Verifies, commits, pushes and files what is left. Calling it again continues the same close. */
export async function close(
  session: Session,
  request: CloseRequest,
  conversation: string | null,
): Promise<StepResult> {
  const deadline = callDeadline();
  const before = loadState(session);
  // An issue may have been closed, or have gained a checkbox, since the plan was made.
  if (!closeOf(before) && !hasEnded(before)) await readPlannedIssues(session, before);

  await withJournal(session, async ({ state, record }) => {
    // `--no-push` still takes effect on a close that is under way, even after its commit.
    const underWay = closeOf(state)?.request;
    if (underWay?.push && !request.push) {
      record({ type: "close-requested", request: { ...underWay, push: false } });
    }

    // Nothing more to request: the commit is made, or the worker has a failure to report first.
    const { kind } = state.phase;
    if (kind === "delivering" || kind === "ended" || state.unseen) return;

    await requireWorkableRepo(session.root);
    if (conversation && conversation !== state.conversation) {
      record({ type: "resumed", conversation });
    }

    const spending = editorSpending(session, state);
    if (spending) record({ type: "usage-recorded", spending });

    const earlier = closeOf(state)?.request;
    record({
      type: "close-requested",
      request: {
        message: request.message ?? earlier?.message ?? null,
        push: request.push && (earlier?.push ?? true),
        pullRequest: request.pullRequest ?? earlier?.pullRequest ?? null,
      },
    });
  });

  return advance(session, deadline);
}
