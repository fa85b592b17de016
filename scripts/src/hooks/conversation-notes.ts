import { join } from "node:path";
import { fileNameFor } from "../session/journal/session-files.ts";
import { appendJsonLines, readJsonLines } from "../store/json-lines.ts";
import { ensureStateDir, statePath } from "../store/layout.ts";
import type { HookContext } from "./context.ts";

export const CONSENT_FOLDER = "consent";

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

/** Outside a repository the notes go to the host's folder for the plugin's data, if it has one. */
function notesFile({ root, inRepo }: HookContext, conversation: string): string | undefined {
  const folder = inRepo ? statePath(root) : process.env.CLAUDE_PLUGIN_DATA;
  return folder && join(folder, CONSENT_FOLDER, `${fileNameFor(conversation)}.jsonl`);
}

export function conversationNotes(context: HookContext, conversation: string): ConversationNote[] {
  const file = notesFile(context, conversation);
  return file ? readJsonLines(file).records : [];
}

export function addConversationNote(
  context: HookContext,
  conversation: string,
  note: ConversationNote,
): void {
  const file = notesFile(context, conversation);
  if (!file) return;
  if (context.inRepo) ensureStateDir(context.root);
  appendJsonLines(file, [{ v: 1, ...note }]);
}
