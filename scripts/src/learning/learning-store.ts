import { readIfPresent, writeAtomic } from "../store/files.ts";
import { appendJsonLines, readJsonLines, refuseNewer } from "../store/json-lines.ts";
import { parseObject } from "../store/json-values.ts";
import { ensureStateDir } from "../store/layout.ts";
import { withLock } from "../store/lock.ts";
import type { DateLike } from "../text/days.ts";
import { standingOf } from "./confidence.ts";
import {
  isoTime,
  LEARNING_VERSION,
  type Learning,
  learningKey,
  normalizeLearning,
  touchedAt,
} from "./learning.ts";
import { textIfAny, timeOf } from "./loose-values.ts";
import { ensureUnionMerge, metricsPath } from "./metrics-files.ts";

const FILE = "learnings.jsonl";
const ARCHIVE = "learnings-archive.jsonl";

export interface ArchivedLearning extends Learning {
  archived_at: string;
  /** "expired", "faded", "contradicted" or "removed". */
  archive_reason: string;
}

export interface StoredLearnings {
  learnings: Learning[];
  archive: ArchivedLearning[];
  /** Lines that could not be read as a learning. They are written back as they were. */
  unreadable: string[];
}

function readArchive(root: string, now: DateLike): ArchivedLearning[] {
  return readJsonLines(metricsPath(root, ARCHIVE)).records.flatMap((raw) => {
    const learning = normalizeLearning(raw, now);
    if (!learning) return [];

    const archivedAt = timeOf(raw.archived_at) ?? touchedAt(learning);
    return {
      ...learning,
      archived_at: archivedAt,
      archive_reason: textIfAny(raw.archive_reason) ?? "expired",
    };
  });
}

/**
 * Of two learnings with the same type and subject, the more confident is kept, unless only the
 * other is unexpired.
 */
function better(a: Learning, b: Learning, now: DateLike): Learning {
  const worth = (learning: Learning): number =>
    standingOf(learning, now) === "expired" ? -1 : learning.confidence;
  return worth(a) > worth(b) ? a : b;
}

export function readLearnings(root: string, now: DateLike): StoredLearnings {
  const file = metricsPath(root, FILE);
  const archive = readArchive(root, now);
  const archivedAt = new Map(archive.map(({ id, archived_at }) => [id, archived_at]));
  const byIdentity = new Map<string, Learning>();
  const unreadable: string[] = [];

  for (const line of (readIfPresent(file) ?? "").split("\n").filter((text) => text.trim())) {
    const raw = parseObject(line.trim());
    refuseNewer(file, raw?.schema_version, LEARNING_VERSION);
    const learning = raw && normalizeLearning(raw, now);
    if (!learning) unreadable.push(line);
    // Git's union merge brings back lines that the other branch had archived. Skip those.
    if (!learning || (archivedAt.get(learning.id) ?? "") >= touchedAt(learning)) continue;

    const duplicate = byIdentity.get(learningKey(learning));
    byIdentity.set(learningKey(learning), duplicate ? better(duplicate, learning, now) : learning);
  }

  return { learnings: [...byIdentity.values()], archive, unreadable };
}

export interface Revision<Result> {
  learnings: Learning[];
  /** Those that were taken out on purpose, with the reason. */
  dropped?: [Learning, string][];
  result: Result;
}

/**
 * Reads, revises and writes under a lock. What has expired or faded by then is archived with what
 * was dropped.
 */
export function reviseLearnings<Result>(
  root: string,
  now: DateLike,
  revise: (stored: StoredLearnings) => Revision<Result>,
): Promise<Result & { archived: ArchivedLearning[] }> {
  return withLock(ensureStateDir(root, "locks", "learnings"), () => {
    const stored = readLearnings(root, now);
    const { learnings, dropped = [], result } = revise(stored);

    const isExpiredOrFaded = (learning: Learning): boolean =>
      ["expired", "faded"].includes(standingOf(learning, now));
    const lapsed = learnings
      .filter(isExpiredOrFaded)
      .map((learning): [Learning, string] => [learning, standingOf(learning, now)]);
    const archived = [...dropped, ...lapsed].map(([learning, reason]) => ({
      ...learning,
      archived_at: isoTime(now),
      archive_reason: reason,
    }));

    const kept = learnings
      .filter((learning) => !isExpiredOrFaded(learning))
      .map((learning) => JSON.stringify(learning));
    const text = [...kept, ...stored.unreadable].map((line) => `${line}\n`).join("");

    // Write the archive first, so that a crash between the two writes loses nothing.
    if (archived.length > 0) appendJsonLines(metricsPath(root, ARCHIVE), archived);
    if (text !== (readIfPresent(metricsPath(root, FILE)) ?? "")) {
      ensureUnionMerge(root);
      writeAtomic(metricsPath(root, FILE), text);
    }

    return { ...result, archived };
  });
}
