import { fileNameFor } from "../session/journal/session-files.ts";
import { readRecord, writeRecord } from "../store/json-lines.ts";
import { ensureStateDir, statePath } from "../store/layout.ts";

const TURN_VERSION = 1;

/** What the user last did in a conversation. Consent is read from this and never from what the model says. */
export interface Turn {
  /** The slash command of ours that they typed last, if that was the last thing they typed. */
  command: string | null;
  commandAt: string | null;
  /** They typed words of their own, and no agent's notification has begun a turn since. */
  isUsers: boolean;
  repliedAt: string | null;
  /** Where the session stood when the Stop hook last sent the coordinator back. */
  pushedAt: string | null;
}

export const NO_TURN: Turn = {
  command: null,
  commandAt: null,
  isUsers: false,
  repliedAt: null,
  pushedAt: null,
};

const turnFile = (root: string, conversation: string): string =>
  statePath(root, "conversations", `${fileNameFor(conversation)}.jsonl`);

export function readTurn(root: string, conversation: string): Turn {
  return { ...NO_TURN, ...readRecord<Turn>(turnFile(root, conversation), TURN_VERSION) };
}

export function updateTurn(root: string, conversation: string, change: Partial<Turn>): void {
  ensureStateDir(root);
  writeRecord(turnFile(root, conversation), TURN_VERSION, {
    ...readTurn(root, conversation),
    ...change,
  });
}
