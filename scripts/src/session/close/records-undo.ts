import { createHash } from "node:crypto";
import { readFileSync, rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { isAlive } from "../../process/alive.ts";
import { listIfPresent, writeAtomic } from "../../store/files.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { ISSUES_DIR, METRICS_DIR } from "../../store/layout.ts";
import { type Session, sessionPath } from "../journal/session-files.ts";

export const RECORD_FOLDERS = [ISSUES_DIR, METRICS_DIR];
const VERSION = 1;

interface Change {
  path: string;
  /** A digest of what was written. */
  after: string;
  /**
   * The earlier length where the file only grew, else its earlier bytes in base64; null for a new
   * file.
   */
  before: number | string | null;
}

const undoFile = (session: Session): string => sessionPath(session, "records-undo.jsonl");
const digest = (bytes: Buffer): string => createHash("sha256").update(bytes).digest("hex");
const listRecords = (root: string): string[] =>
  RECORD_FOLDERS.flatMap((folder) =>
    listIfPresent(join(root, folder)).map((name) => `${folder}/${name}`),
  );

function readRecordFiles(root: string): Map<string, Buffer> {
  const paths = listRecords(root).filter((path) => /\.(md|jsonl|gitattributes)$/.test(path));
  return new Map(paths.map((path) => [path, readFileSync(join(root, path))]));
}

function earlierContent(old: Buffer | undefined, now: Buffer): Change["before"] {
  if (!old) return null;
  const onlyGrew = now.subarray(0, old.length).equals(old);
  return onlyGrew ? old.length : old.toString("base64");
}

function changesSince(root: string, earlier: Map<string, Buffer>): Change[] {
  const changes: Change[] = [];
  for (const [path, bytes] of readRecordFiles(root)) {
    const old = earlier.get(path);
    if (old?.equals(bytes)) continue;
    changes.push({ path, after: digest(bytes), before: earlierContent(old, bytes) });
  }
  return changes;
}

/**
 * Leaves a file alone that someone has changed since. Appends are undone by truncating, which works
 * on a full disk too.
 */
function revert(root: string, changes: readonly Change[]): void {
  const files = readRecordFiles(root);
  for (const { path, after, before } of changes) {
    const bytes = files.get(path);
    if (!bytes || digest(bytes) !== after) continue;
    if (before === null) rmSync(join(root, path));
    else if (typeof before === "number") truncateSync(join(root, path), before);
    else writeAtomic(join(root, path), Buffer.from(before, "base64"));
  }
}

/**
 * A kill during an atomic write leaves `<name>.<pid>.tmp` behind, where `git status` would show it.
 */
function removeTempFiles(root: string): void {
  for (const path of listRecords(root)) {
    const pid = /\.(\d+)\.tmp$/.exec(path)?.[1];
    if (pid && !isAlive(Number(pid))) rmSync(join(root, path), { force: true });
  }
}

/**
 * Runs `write`, and notes on disk how to take back what it did to the records. Returns the files
 * that it changed.
 */
export async function writeWithUndo(
  session: Session,
  write: () => Promise<void>,
): Promise<string[]> {
  const { root } = session;
  removeTempFiles(root);
  const earlier = readRecordFiles(root);

  try {
    await write();
    const changes = changesSince(root, earlier);
    writeRecord(undoFile(session), VERSION, { changes });
    return changes.map(({ path }) => path);
  } catch (cause) {
    revert(root, changesSince(root, earlier).reverse());
    throw cause;
  }
}

/** Reverts the records, for a commit that did not happen. It also works after a crash. */
export function undoRecords(session: Session): void {
  const noted = readRecord<{ changes: Change[] }>(undoFile(session), VERSION);
  if (!noted) return;
  revert(session.root, noted.changes);
  rmSync(undoFile(session));
}
