import { closeOf } from "../../engine/phase.ts";
import { allTasks } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { dirtyPaths } from "../../git/entries.ts";
import { checkOutLeftOut } from "../../git/sparse.ts";
import { saveSessionRecord } from "../../learning/history.ts";
import { learnAtClose } from "../../learning/learn.ts";
import { ISSUES_DIR, METRICS_DIR } from "../../store/layout.ts";
import { openTracker } from "../../tracker/open-tracker.ts";
import type { Session } from "../journal/session-files.ts";
import { fileIssues } from "./file-issues.ts";
import { placeHistory } from "./history-in-git.ts";
import { RECORD_FOLDERS, writeWithUndo } from "./records-undo.ts";
import { sessionRecord } from "./session-record.ts";

interface WrittenRecords {
  /** The record files that belong in the commit. */
  paths: string[];
  trackerInRepo: boolean;
}

/**
 * Writes the records (the local tracker's issues, the session's line of history and its learnings)
 * before the commit, so that those which belong in git go into it.
 */
export async function writeRecords(
  session: Session,
  state: SessionState,
  files: string[],
): Promise<WrittenRecords> {
  const { root } = session;
  const { config, userFiles } = state.pinned;
  await checkOutLeftOut(root, RECORD_FOLDERS);

  const { inRepo } = await openTracker(root, config);
  const written = await writeWithUndo(session, async () => {
    const filed = inRepo ? await fileIssues(root, state) : null;
    if (config.persistence) {
      saveSessionRecord(root, sessionRecord(state, { outcome: "closed", files, filed }));
    }

    const closedAt = Date.parse(closeOf(state)?.at ?? state.updatedAt);
    await learnAtClose(root, config, state.pinned.id, closedAt);
  });

  const ours = new Set([
    ...written,
    // `go` marked these as in progress, and an attempt that was killed may have changed them too.
    ...allTasks(state).map(({ task }) => `${ISSUES_DIR}/${task.issue}.md`),
  ]);

  const commitsHistory = await placeHistory(root, config);
  const isOurs = (path: string): boolean => {
    const isHistory = path.startsWith(METRICS_DIR);
    if (isHistory && !commitsHistory) return false;
    return ours.has(path) || (config.persistence && isHistory) || !userFiles.includes(path);
  };

  const dirty = await dirtyPaths(root, RECORD_FOLDERS);
  const paths = dirty.filter((path) => isOurs(path) && !path.endsWith(".tmp"));
  return { paths, trackerInRepo: inRepo };
}
