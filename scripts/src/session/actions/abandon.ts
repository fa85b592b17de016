import { endingOf } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { updateRef } from "../../git/locks.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { internalCommit } from "../../git/trees.ts";
import { saveSessionRecord } from "../../learning/history.ts";
import { releaseWrites } from "../../tracker/session-writes.ts";
import { unsentNotes } from "../../tracker/unsent-notes.ts";
import { classifyChanges } from "../chores/inspect.ts";
import { placeHistory } from "../close/history-in-git.ts";
import { sessionRecord } from "../close/session-record.ts";
import { withJournal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { rescueUserChanges } from "../snapshots/rescue.ts";
import { clearSnapshots } from "../snapshots/snapshots.ts";
import { stopWorker } from "../worker/start-worker.ts";
import { advance, type StepResult } from "./advance.ts";
import { requireOpen } from "./require-open.ts";

/**
 * Gives the session's issues their earlier status back. Returns notes on the writes that failed.
 */
async function releaseIssues(
  root: string,
  { takenIssues, pinned }: SessionState,
): Promise<string[]> {
  if (takenIssues.size === 0) return [];

  const { openTracker } = await import("../../tracker/open-tracker.ts");
  const tracker = await openTracker(root, pinned.config);
  const writes = releaseWrites(pinned.id, [...takenIssues]);
  return unsentNotes(await tracker.submit(writes, { quick: true }));
}

/**
 * Ends a session with no commit. Its work stays in the tree, a copy goes on a ref, and history gets
 * its record.
 */
export async function abandon(session: Session): Promise<StepResult> {
  const { root, id } = session;
  await withJournal(session, async ({ state, record }) => {
    if (endingOf(state)?.outcome === "abandoned") return;

    requireOpen(state);
    stopWorker(session);

    const tree = await snapshotTree(root);
    const { files } = await classifyChanges(root, state, "HEAD", tree);
    const keptAt = files.length > 0 ? `refs/wavegate/abandoned/${id}` : undefined;
    if (keptAt) {
      const copy = await internalCommit(root, tree, "HEAD", `Abandoned: ${state.goal}`);
      await updateRef(root, keptAt, copy);
    }

    if (state.pinned.config.persistence) {
      saveSessionRecord(root, sessionRecord(state, { outcome: "abandoned", files, filed: null }));
      await placeHistory(root, state.pinned.config);
    }

    const rescued = await rescueUserChanges(root, state, files);
    if (!state.pinned.config.persistence) await clearSnapshots(root, [id]);

    const notes = await releaseIssues(root, state);
    record({ type: "ended", outcome: "abandoned", keptAt, rescued, notes });
  });

  return advance(session);
}
