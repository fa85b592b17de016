import { existsSync, renameSync, rmSync } from "node:fs";
import { fileNameFor } from "../session/journal/session-files.ts";
import { appendJsonLines, readJsonLines } from "../store/json-lines.ts";
import { ensureStateDir, statePath } from "../store/layout.ts";
import { bestEffort } from "./best-effort.ts";
import { textOf } from "./payload.ts";

// The host delivers an async hook's output to the main conversation, even when the tool call was a
// subagent's. So a note for a subagent is stored here, and the PreToolUse hook delivers it with
// that agent's next call.

const NOTE_VERSION = 1;

const notesFile = (root: string, agent: string): string =>
  statePath(root, "notes", `${fileNameFor(agent)}.jsonl`);

export function leaveNote(root: string, agent: string, text: string): void {
  ensureStateDir(root);
  appendJsonLines(notesFile(root, agent), [{ v: NOTE_VERSION, text }]);
}

/**
 * Returns an agent's notes and deletes them. The file is renamed first, so that only one of several
 * parallel calls gets them.
 */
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
