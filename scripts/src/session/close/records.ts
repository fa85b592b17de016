import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { dirtyPaths } from "../../git/entries.ts";
import { saveSessionRecord } from "../../learning/history.ts";
import { learnAtClose } from "../../learning/learn.ts";
import { listIfPresent, writeAtomic } from "../../store/files.ts";
import { ISSUES_DIR, METRICS_DIR } from "../../store/layout.ts";
import { openDesk } from "../../tracker/desk.ts";
import type { SessionState } from "../engine/state.ts";
import { fileIssues } from "./file-issues.ts";
import { sessionRecord } from "./session-record.ts";

const FOLDERS = [ISSUES_DIR, METRICS_DIR];

export interface WrittenRecords {
  /** The record files that belong in the commit. */
  paths: string[];
  trackerInRepo: boolean;
  /** Puts the files back, for a commit that did not happen. */
  undo(): void;
}

function readRecordFiles(root: string): Map<string, Buffer> {
  const paths = FOLDERS.flatMap((folder) => listIfPresent(join(root, folder)).map((name) => `${folder}/${name}`));
  return new Map(
    paths
      .filter((path) => /\.(md|jsonl|gitattributes)$/.test(path))
      .map((path) => [path, readFileSync(join(root, path))]),
  );
}

/** Writes the local tracker's changes and the session's line of history, so that they go into its one commit. */
export async function writeRecords(root: string, state: SessionState, files: string[]): Promise<WrittenRecords> {
  const { config, userFiles } = state.pinned;
  const before = readRecordFiles(root);
  const { inRepo } = await openDesk(root, config);
  const filed = inRepo ? await fileIssues(root, state) : null;
  if (config.persistence) saveSessionRecord(root, sessionRecord(state, { outcome: "closed", files, filed }));
  await learnAtClose(root, config, state.pinned.id, Date.parse(state.closing?.at ?? state.updatedAt));
  const written = [...readRecordFiles(root)]
    .filter(([path, bytes]) => !before.get(path)?.equals(bytes))
    .map(([path]) => path);
  const ours = new Set([
    ...written,
    // `go` wrote these, and an earlier try that was killed may have.
    ...[...state.tasks.values()].map(({ task }) => `${ISSUES_DIR}/${task.issue}.md`),
  ]);
  const isOurs = (path: string): boolean =>
    ours.has(path) || (config.persistence && path.startsWith(METRICS_DIR)) || !userFiles.includes(path);
  return {
    paths: (await dirtyPaths(root, FOLDERS)).filter((path) => isOurs(path) && !path.endsWith(".tmp")),
    trackerInRepo: inRepo,
    undo() {
      for (const path of written) {
        const bytes = before.get(path);
        if (bytes) writeAtomic(join(root, path), bytes);
        else rmSync(join(root, path), { force: true });
      }
    },
  };
}
