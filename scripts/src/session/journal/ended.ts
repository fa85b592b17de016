import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { statePath } from "../../store/layout.ts";
import type { Session } from "./session-files.ts";

const VERSION = 1;
const SESSIONS_REMEMBERED = 20;

interface Ended {
  id: string;
  conversation: string | null;
}

const endedFile = (root: string): string => statePath(root, "last-ended.jsonl");

/** The sessions that ended last, oldest first. */
export function readEnded(root: string): Ended[] {
  return readRecord<{ sessions?: Ended[] }>(endedFile(root), VERSION)?.sessions ?? [];
}

export function noteEnded({ root, id }: Session, conversation: string | null): void {
  const others = readEnded(root).filter((ended) => ended.id !== id);
  writeRecord(endedFile(root), VERSION, {
    sessions: [...others, { id, conversation }].slice(-SESSIONS_REMEMBERED),
  });
}
