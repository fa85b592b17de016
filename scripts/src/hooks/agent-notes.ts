import { existsSync, renameSync, rmSync } from "node:fs";
import { fileNameFor } from "../session/journal/session-files.ts";
import { appendJsonLines, readJsonLines } from "../store/json-lines.ts";
import { ensureStateDir, statePath } from "../store/layout.ts";
import { bestEffort } from "./best-effort.ts";
import { textOf } from "./payload.ts";

// The host gives what an async hook says to the main conversation, even where the call was a subagent's.
// So a note for a subagent waits here, and the hook before its next call hands it over.

const NOTE_VERSION = 1;

const notesFile = (root: string, agent: string): string =>
  statePath(root, "notes", `${fileNameFor(agent)}.jsonl`);

export function leaveNote(root: string, agent: string, text: string): void {
  ensureStateDir(root);
  appendJsonLines(notesFile(root, agent), [{ v: NOTE_VERSION, text }]);
}

/** Of calls that run together, the one that moves the file has the notes. */
export function takeNotes(root: string, agent: string): string[] {
  const file = notesFile(root, agent);
  const notes: string[] = [];
  if (!existsSync(file)) return notes;

  bestEffort(() => {
    const taken = `${file}.${process.pid}.txt`;
    renameSync(file, taken);
    notes.push(...readJsonLines(taken).records.map(({ text }) => textOf(text)));
    rmSync(taken);
  });

  return notes;
}
