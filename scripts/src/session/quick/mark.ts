import { rmSync } from "node:fs";
import type { Pinned } from "../../engine/events.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { statePath } from "../../store/layout.ts";
import { fileNameFor } from "../journal/session-files.ts";

const MARK_VERSION = 1;

/** The project as it was before work that has no plan. No session is open during that work. */
export interface QuickMark {
  pinned: Pinned;
  goal: string;
  /** null where the work is only checked. */
  commit: { push: boolean } | null;
  /** The size of the host's transcript when the work began, in bytes. */
  transcriptSize?: number;
}

const markFile = (root: string, conversation: string | null): string =>
  statePath(root, "quick", `${fileNameFor(conversation ?? "terminal")}.jsonl`);

export function writeMark(root: string, conversation: string | null, mark: QuickMark): void {
  writeRecord(markFile(root, conversation), MARK_VERSION, mark);
}

export const readMark = (root: string, conversation: string | null): QuickMark | undefined =>
  readRecord<QuickMark>(markFile(root, conversation), MARK_VERSION);

/** Returns the mark and removes it. */
export function takeMark(root: string, conversation: string | null): QuickMark | undefined {
  const mark = readMark(root, conversation);
  if (mark) rmSync(markFile(root, conversation), { force: true });
  return mark;
}
