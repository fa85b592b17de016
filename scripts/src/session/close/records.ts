import { closeOf } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { dirtyPaths } from "../../git/entries.ts";
import { checkOutLeftOut } from "../../git/sparse.ts";
import { saveSessionRecord } from "../../learning/history.ts";
import { learnAtClose } from "../../learning/learn.ts";
import { ISSUES_DIR, METRICS_DIR } from "../../store/layout.ts";
import { openTracker } from "../../tracker/open-tracker.ts";
import type { Session } from "../journal/session-files.ts";
import { fileIssues } from "./file-issues.ts";
import { RECORD_FOLDERS, undoably } from "./records-undo.ts";
import { sessionRecord } from "./session-record.ts";

interface WrittenRecords {
  /** The record files that belong in the commit. */
  paths: string[];
  trackerInRepo: boolean;
}

/** Writes the local tracker's changes and the session's line of history, so that they go into its one commit. */
export async function writeRecords(
  session: Session,
  state: SessionState,
  files: string[],
): Promise<WrittenRecords> {
  const { root } = session;
  const { config, userFiles } = state.pinned;
  await checkOutLeftOut(root, RECORD_FOLDERS);

  const { inRepo } = await openTracker(root, config);
  const written = await undoably(session, async () => {
    const filed = inRepo ? await fileIssues(root, state) : null;
    if (config.persistence) {
      saveSessionRecord(root, sessionRecord(state, { outcome: "closed", files, filed }));
    }

    await learnAtClose(
      root,
      config,
      state.pinned.id,
      Date.parse(closeOf(state)?.at ?? state.updatedAt),
    );
  });

  const ours = new Set([
    ...written,
    // `go` wrote these, and an earlier try that was killed may have.
    ...[...state.tasks.values()].map(({ task }) => `${ISSUES_DIR}/${task.issue}.md`),
  ]);

  const isOurs = (path: string): boolean =>
    ours.has(path) ||
    (config.persistence && path.startsWith(METRICS_DIR)) ||
    !userFiles.includes(path);

  return {
    paths: (await dirtyPaths(root, RECORD_FOLDERS)).filter(
      (path) => isOurs(path) && !path.endsWith(".tmp"),
    ),
    trackerInRepo: inRepo,
  };
}
