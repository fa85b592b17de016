import { fileNameFor } from "../session/journal/session-files.ts";
import { readRecord, writeRecord } from "../store/json-lines.ts";
import { ensureStateDir, statePath } from "../store/layout.ts";

const TURN_VERSION = 1;

/**
 * What the user last did in a conversation. Consent is read from this and never from what the model
 * says.
 */
export interface Turn {
  /** The Wavegate slash command that the user's last prompt was, if it was one. */
  command: string | null;
  commandAt: string | null;
  /**
   * The current turn is the user's: their last prompt was no Wavegate command, and no agent
   * notification has started a turn since.
   */
  isUsers: boolean;
  /** When the user last typed such a prompt or answered a question. */
  repliedAt: string | null;
  /**
   * A hash of the session's progress when the Stop hook last kept the coordinator from stopping.
   */
  pushedAt: string | null;
  /** The host's id for the last prompt that no person sent. */
  automaticPrompt: string | null;
}

export const NO_TURN: Turn = {
  command: null,
  commandAt: null,
  isUsers: false,
  repliedAt: null,
  pushedAt: null,
  automaticPrompt: null,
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
