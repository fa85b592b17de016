import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { SessionConfig } from "../config/session-config.ts";
import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { readHistory } from "../learning/history.ts";
import { type Learning, normalizeLearning } from "../learning/learning.ts";
import { readLearnings } from "../learning/learning-store.ts";
import { normalizeSession } from "../learning/normalize-session.ts";
import type { SessionRecord } from "../learning/session-record.ts";
import { isObject, parseObject } from "../store/json-values.ts";
import { decodeText } from "../text/decode.ts";
import { type CloseCheck, closeCheck } from "./close-check.ts";
import { configuredVault, requireVault } from "./locate-vault.ts";
import { type DraftNote, learningNote, sessionNote, slugOf } from "./render-notes.ts";
import { type MirroredNote, NOTE_FOLDERS, noteWriter } from "./write-note.ts";

export interface MirrorOptions {
  /** A JSONL file to read in place of the project's records. */
  source?: string;
  kind?: DraftNote["kind"];
  dryRun?: boolean;
}

export interface MirrorReport {
  vault_dir: string;
  dry_run: boolean;
  notes: MirroredNote[];
  /** Lines that were no session or learning. */
  skipped: number;
}

interface Records {
  sessions: SessionRecord[];
  learnings: Learning[];
  skipped: number;
}

function readLines(source: string): string[] {
  try {
    return decodeText(readFileSync(source))
      .text.split("\n")
      .filter((line) => line.trim());
  } catch (cause) {
    throw new WavegateError("unreadable", `Cannot read ${source}: ${messageOf(cause)}`, {
      hint: "Give --source a sessions.jsonl or learnings.jsonl, or leave it out.",
    });
  }
}

function fromSource(source: string, kind: MirrorOptions["kind"]): Records {
  const lines = readLines(source);
  const records = lines.map((line) => parseObject(line.trim())).filter(isObject);

  const learnings = (kind === "session" ? [] : records)
    .map((record) => normalizeLearning(record, Date.now()))
    .filter((learning) => learning !== undefined);
  const sessions = (kind === "learning" ? [] : records)
    .filter((record) => !("insight" in record))
    .map(normalizeSession)
    .filter((session) => session !== undefined);

  if (lines.length > 0 && sessions.length + learnings.length === 0) {
    throw new WavegateError(
      "bad-source",
      `No line of ${source} is a ${kind ?? "session or learning"}.`,
      { hint: "It must hold one JSON record a line, of the kind that --kind names." },
    );
  }

  return { sessions, learnings, skipped: lines.length - sessions.length - learnings.length };
}

function fromProject(root: string, kind: MirrorOptions["kind"]): Records {
  const { sessions = [], skipped = 0 } = kind === "learning" ? {} : readHistory(root);
  const { learnings = [], unreadable = [] } =
    kind === "session" ? {} : readLearnings(root, Date.now());
  return { sessions, learnings, skipped: skipped + unreadable.length };
}

/** The name of the note that an earlier run wrote for a session, if there is one. */
function existingNoteName(vault: string, sessionId: string): string | undefined {
  const slug = slugOf(sessionId, "");
  return slug && existsSync(join(vault, NOTE_FOLDERS.session, `${slug}.md`)) ? slug : undefined;
}

/** Writes a note for each session and learning. */
export async function mirror(
  root: string,
  vault: string,
  { source, kind, dryRun = false }: MirrorOptions = {},
): Promise<MirrorReport> {
  const { sessions, learnings, skipped } =
    source === undefined ? fromProject(root, kind) : fromSource(source, kind);
  const write = noteWriter(vault, dryRun);
  const notes: MirroredNote[] = [];
  const noteNames = new Map<string, string>();

  for (const session of sessions) {
    const note = await write(sessionNote(session, basename(root)));
    noteNames.set(session.session_id, basename(note.path, ".md"));
    notes.push(note);
  }

  for (const learning of learnings) {
    const { source_session } = learning;
    const sessionNoteName =
      noteNames.get(source_session) ?? existingNoteName(vault, source_session);
    notes.push(await write(learningNote(learning, basename(root), sessionNoteName)));
  }

  return { vault_dir: vault, dry_run: dryRun, notes, skipped };
}

/**
 * For `close`, once the session's record is saved. `written` holds absolute paths. It never throws.
 */
export async function mirrorToVault(
  root: string,
  config: SessionConfig,
): Promise<CloseCheck & { written: string[] }> {
  let written: string[] = [];
  const check = await closeCheck(config["vault-integration"], async () => {
    const { notes, vault_dir } = await mirror(
      root,
      requireVault(configuredVault(root, config, "write")),
    );
    written = notes
      .filter(({ action }) => action === "created" || action === "updated")
      .map(({ path }) => join(vault_dir, path));

    return {};
  });

  return { ...check, written };
}
