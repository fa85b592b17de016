import { homedir } from "node:os";
import { join } from "node:path";
import type { Spending } from "../../engine/events.ts";
import type { SessionState } from "../../engine/state.ts";
import { EDITOR } from "../../engine/usage.ts";
import { openLogReader } from "../../process/log-reader.ts";
import { readIfPresent } from "../../store/files.ts";
import { isObject, type JsonObject, parseObject } from "../../store/json-values.ts";
import { readEntries } from "../journal/entries.ts";
import type { Session } from "../journal/session-files.ts";
import { transcriptsOf } from "./transcripts.ts";

/** The entries that hold `word`. The format is the client's own, so any may be of another shape. */
function entriesWith(file: string, word: string): JsonObject[] {
  const entries: JsonObject[] = [];
  try {
    const reader = openLogReader(file, (line) => {
      const entry = line.includes(word) && parseObject(line);
      if (entry) entries.push(entry);
    });
    reader.read();
    reader.close();
  } catch {
    // A transcript that cannot be read must not stop a close.
  }
  return entries;
}

/** As in a headless run, what is read from the cache again is not counted again. */
const TOKEN_COUNTS = ["input_tokens", "cache_creation_input_tokens", "output_tokens"];

/** What the session's conversations and their agents have spent since it began, if that is known. */
export function editorSpending(session: Session, state: SessionState): Spending | undefined {
  if (state.autopilotRun) return undefined;

  const conversations = readEntries(session).flatMap(
    (entry) => ("conversation" in entry && entry.conversation) || [],
  );
  const files = [...new Set(conversations)].flatMap((id) => transcriptsOf(session.root, id));

  // One reply is written as an entry for each of its parts, and the last has its final counts.
  const replies = new Map<unknown, number>();
  for (const { type, timestamp, message, uuid } of files.flatMap((file) =>
    entriesWith(file, '"usage"'),
  )) {
    if (type !== "assistant" || !isObject(message) || !isObject(message.usage)) continue;
    if (message.model === "<synthetic>" || `${timestamp}` < state.startedAt) continue;

    const { usage } = message;
    replies.set(
      message.id ?? uuid,
      TOKEN_COUNTS.reduce((sum, name) => sum + (Number(usage[name]) || 0), 0),
    );
  }
  if (replies.size === 0) return undefined;

  const tokens = [...replies.values()].reduce((sum, amount) => sum + amount);
  return { task: "", runner: EDITOR, turns: replies.size, tokens, costUsd: null };
}

/** The client lets such instructions overrule it, and only the model can follow them. */
function hasOwnAttributionRule(root: string): boolean {
  const home = process.env.CLAUDE_CONFIG_DIR || join(homedir(), ".claude");
  const files = ["CLAUDE.md", "CLAUDE.local.md", ".claude/CLAUDE.md", "AGENTS.md"].map((name) =>
    join(root, name),
  );
  return [...files, join(home, "CLAUDE.md")].some((file) =>
    /co-?author|(?:\bAI|claude|commit) attribution/i.test(readIfPresent(file) ?? ""),
  );
}

/**
 * The lines with which the client last asked the model to end a commit message. It has applied its
 * attribution settings to them, and asks for none where they are off.
 */
export function clientAttribution(root: string, { conversation }: SessionState): string {
  const [main] = conversation ? transcriptsOf(root, conversation) : [];
  if (!main || hasOwnAttributionRule(root)) return "";

  const asked = entriesWith(main, '"remote_session_change"')
    .map(({ attachment }) => attachment)
    .findLast(isObject);
  return typeof asked?.commit === "string" ? asked.commit.trim() : "";
}
