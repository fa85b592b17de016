import { existsSync } from "node:fs";
import { join } from "node:path";
import { readKeys } from "../config/read-keys.ts";
import { keepNewest } from "../gate/keep-newest.ts";
import { fileNameFor } from "../session/journal/session-files.ts";
import { appendJsonLines, readJsonLines } from "../store/json-lines.ts";
import { ensureStateDir, statePath } from "../store/layout.ts";
import type { HookContext } from "./context.ts";

export const CONSENT_FOLDER = "consent";
const KEPT_BY_HOST = 200;

/**
 * What consent in a conversation depends on, in the order that it happened. Notes are only ever
 * appended, because agents' hooks run side by side. They hold fingerprints, never the text.
 */
export interface ConversationNote {
  /** The model scheduled this prompt for itself. */
  scheduled?: string;
  /** The guard denied this call, or put it to the user. */
  stopped?: string;
  spoke?: true;
}

/**
 * FNV-1a, since node:crypto takes longer to load than a denial takes. Two texts that collide only
 * cause a permission prompt.
 */
export function fingerprintOf(text: string): string {
  const words = text.trim().replace(/\s+/g, " ");
  let hash = 0x811c9dc5;
  for (let at = 0; at < words.length; at++)
    hash = Math.imul(hash ^ words.charCodeAt(at), 0x01000193);
  return `${(hash >>> 0).toString(16)}-${words.length}`;
}

const notesFile = (folder: string, conversation: string): string =>
  join(folder, CONSENT_FOLDER, `${fileNameFor(conversation)}.jsonl`);

export function conversationNotes({ root }: HookContext, conversation: string): ConversationNote[] {
  return [process.env.CLAUDE_PLUGIN_DATA, statePath(root)].flatMap((folder) =>
    folder ? readJsonLines(notesFile(folder, conversation)).records : [],
  );
}

/**
 * Where the project may get no state folder, the note goes to the host's folder for the plugin's
 * data, if there is one.
 */
export function addConversationNote(
  { root, inRepo }: HookContext,
  conversation: string,
  note: ConversationNote,
): void {
  const keepsState =
    inRepo && (existsSync(statePath(root)) || readKeys(root, ["persistence"]).persistence);
  const folder = keepsState ? ensureStateDir(root) : process.env.CLAUDE_PLUGIN_DATA;
  if (!folder) return;

  appendJsonLines(notesFile(folder, conversation), [{ v: 1, ...note }]);
  if (!keepsState) keepNewest(join(folder, CONSENT_FOLDER), KEPT_BY_HOST);
}
