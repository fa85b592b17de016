import type { SessionEvent } from "../../engine/events.ts";
import { isPaused } from "../../engine/phase.ts";
import { isAwaitingApproval } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { changedPaths } from "../../git/diff.ts";
import { requireWorkableRepo } from "../../git/preconditions.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { measureRoom } from "../chores/measure-room.ts";
import { withJournal } from "../journal/journal.ts";
import { markSeen } from "../journal/seen-workflows.ts";
import { planFile, type Session } from "../journal/session-files.ts";
import { sessionCommand } from "../steps/present.ts";
import { advance, callDeadline, type StepResult } from "./advance.ts";
import { requireOpen } from "./require-open.ts";
import { takeUpIssues } from "./take-up-issues.ts";

/** No agent has run yet, so what changed during planning is the user's. */
async function changesWhilePlanning(root: string, state: SessionState): Promise<SessionEvent[]> {
  const tree = await snapshotTree(root);
  const changed = await changedPaths(root, state.pinned.tree, tree);
  const paths = changed.filter((path) => !state.ownership.adopted.has(path));
  return paths.length > 0 ? [{ type: "files-left", paths, tree }] : [];
}

/** Records the user's approval, resumes a paused session, and returns the first step. */
export async function go(session: Session, conversation: string | null): Promise<StepResult> {
  const deadline = callDeadline();
  const state = await withJournal(session, async ({ state, record }) => {
    requireOpen(state);
    if (state.goal === null) {
      throw new WavegateError("no-plan", "The session has no plan to approve yet.", {
        hint: `Write one, then run: ${sessionCommand(session, "plan", "submit", planFile(session))}`,
      });
    }

    if (state.approved === null) {
      await requireWorkableRepo(session.root);
      record(...(await changesWhilePlanning(session.root, state)), ...measureRoom(state));
      const unseen = state.pinned.workflow?.unseen;
      if (unseen) markSeen(session.root, unseen.digest);
    }

    if (isAwaitingApproval(state)) record({ type: "approved" });
    if (isPaused(state) || (conversation && conversation !== state.conversation)) {
      record({ type: "resumed", conversation });
    }

    return state;
  });

  await takeUpIssues(session, state);
  return advance(session, deadline);
}
