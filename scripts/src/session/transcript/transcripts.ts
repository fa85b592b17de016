// Claude Code keeps a transcript of each conversation, and one of each of its agents.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { listIfPresent, readIfPresent, writeAtomic } from "../../store/files.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";
import { fileNameFor } from "../journal/session-files.ts";

const pointerFile = (root: string, conversation: string): string =>
  statePath(root, "conversations", `${fileNameFor(conversation)}.transcript.txt`);

/** Only hooks are told where the transcript is, so they note it for the commands. */
export function noteTranscript(root: string, conversation: string, path: string | undefined): void {
  if (!path || readIfPresent(pointerFile(root, conversation)) === path) return;
  ensureStateDir(root);
  writeAtomic(pointerFile(root, conversation), path);
}

/** A conversation's own transcript, then those of its agents. None if it is not kept. */
export function transcriptsOf(root: string, conversation: string): string[] {
  const main = readIfPresent(pointerFile(root, conversation));
  if (!main || !existsSync(main)) return [];

  const folder = join(main.replace(/\.jsonl$/, ""), "subagents");
  const agents = listIfPresent(folder).filter((name) => name.endsWith(".jsonl"));
  return [main, ...agents.map((name) => join(folder, name))];
}
