import { JOURNAL_VERSION, type JournalEntry } from "../../engine/events.ts";
import { fold } from "../../engine/fold.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { readJsonLines, refuseNewer } from "../../store/json-lines.ts";
import { journalFile, type Session, viewFile } from "./session-files.ts";

type StoredEntry = JournalEntry & { part?: [number: number, of: number] };

/** Events that were appended together count all or not at all. See `part` in `appendEvents`. */
function dropTornWrites(stored: readonly StoredEntry[]): JournalEntry[] {
  const entries: JournalEntry[] = [];
  let write: JournalEntry[] = [];
  for (const entry of stored) {
    const [number, of] = entry.part ?? [1, 1];
    if (number === 1) write = [];
    write.push(entry);
    if (number === of && write.length === of) entries.push(...write);
  }
  return entries;
}

export function readEntries(session: Session): JournalEntry[] {
  const file = journalFile(session);
  const { records } = readJsonLines(file);
  for (const { v } of records) refuseNewer(file, v, JOURNAL_VERSION);
  return dropTornWrites(records as unknown as StoredEntry[]);
}

export function loadState(session: Session): SessionState {
  const state = fold(readEntries(session));
  if (state) return state;

  throw new WavegateError(
    "no-journal",
    `Session ${session.id} has no readable journal at ${journalFile(session)}.`,
    {
      hint: `Your files are untouched. Delete ${viewFile(session)} if it exists, then run /wavegate:session.`,
    },
  );
}
