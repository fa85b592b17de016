import { existsSync, readFileSync } from "node:fs";
import { writeAtomic } from "../store/files.ts";
import { appendJsonLines, readJsonLines, refuseNewer } from "../store/json-lines.ts";
import type { JsonObject } from "../store/json-values.ts";
import { parseObject } from "../store/json-values.ts";
import { ensureUnionMerge, metricsPath } from "./metrics-files.ts";
import { normalizeSession } from "./normalize-session.ts";
import type { SessionRecord } from "./session-record.ts";

const FILE = "sessions.jsonl";
const VERSION = 1;
/**
 * session-orchestrator, whose history Wavegate can read, reached version 3 with the same fields.
 */
const NEWEST_READABLE = 3;

export interface History {
  /** Oldest first. */
  sessions: SessionRecord[];
  /** Lines that were not a session. */
  skipped: number;
}

export function readHistory(root: string): History {
  const file = metricsPath(root, FILE);
  let { records, skipped } = readJsonLines(file);
  const byId = new Map<string, SessionRecord>();

  for (const raw of records) {
    refuseNewer(file, raw.schema_version, NEWEST_READABLE);
    const session = normalizeSession(raw);
    if (!session) {
      skipped++;
      continue;
    }

    // Git's union merge keeps both versions of a line that was replaced. The later one wins.
    const known = byId.get(session.session_id);
    if (session.completed_at >= (known?.completed_at ?? "")) byId.set(session.session_id, session);
  }

  // session-orchestrator writes a stub for a session that was not closed, and the real record later.
  const stubs = new Set(records.filter((raw) => raw._backfill_source).map((raw) => raw.session_id));
  for (const { session_id, supersedes } of records) {
    const isReplaced = stubs.has(supersedes) && !stubs.has(session_id) && byId.has(`${session_id}`);
    if (isReplaced) byId.delete(`${supersedes}`);
  }

  // Each time is parsed once, not on every comparison.
  const sessions = [...byId.values()].map((session) => ({
    session,
    time: Date.parse(session.completed_at),
  }));

  return {
    sessions: sessions.sort((a, b) => a.time - b.time).map(({ session }) => session),
    skipped,
  };
}

/** Adds a session, or replaces its line. Every other line keeps its bytes, readable or not. */
export function saveSessionRecord(root: string, record: SessionRecord): void {
  const file = metricsPath(root, FILE);
  const stored = { ...record, schema_version: VERSION };

  // Latin-1 maps each byte to one character and back, so even invalid UTF-8 survives the rewrite.
  const lines = existsSync(file) ? readFileSync(file, "latin1").split(/(?<=\n)/) : [];
  const parse = (line: string): JsonObject | undefined =>
    parseObject(Buffer.from(line, "latin1").toString().trim());
  const own = lines.filter((line) => parse(line)?.session_id === record.session_id);
  for (const line of own) refuseNewer(file, parse(line)?.schema_version, NEWEST_READABLE);

  ensureUnionMerge(root);
  if (own[0] === undefined) {
    appendJsonLines(file, [stored]);
    return;
  }

  const others = lines.filter((line) => !own.includes(line));
  const newLine = Buffer.from(`${JSON.stringify(stored)}\n`).toString("latin1");
  others.splice(lines.indexOf(own[0]), 0, newLine);
  writeAtomic(file, Buffer.from(others.join(""), "latin1"));
}
