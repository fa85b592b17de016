// Remembers which files a conversation has written, and how they were before. That is how the
// guard tells the agent's uncommitted changes from the user's.
import { appendFileSync, existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { entryAt } from "../../guard/on-disk.ts";
import { isWithin } from "../../guard/paths.ts";
import { type FileStamp, matchesIndex } from "../../guard/stakes/index-file.ts";
import { fileNameFor } from "../../session/journal/session-files.ts";
import { readJsonLines } from "../../store/json-lines.ts";
import { statePath } from "../../store/layout.ts";
import type { ToolCall } from "./call.ts";

/** A write may wait for a permission prompt. A change later than this is somebody else's. */
const WRITE_WINDOW_MS = 5 * 60_000;

interface OwnWrite {
  path: string;
  at: number;
  /** Absent for a file that the write created. */
  before?: FileStamp;
}

const writesFile = ({ root, payload }: ToolCall): string =>
  statePath(root, "conversations", `${fileNameFor(payload.conversation)}.writes.jsonl`);

export function noteOwnWrites(call: ToolCall, paths: readonly string[]): void {
  const inside = paths.filter((path) => isWithin(call.workRoot, path));
  // An allowed call is no reason to put a state folder into a project.
  if (inside.length === 0 || !existsSync(statePath(call.root))) return;

  const lines = inside.map((path) => {
    const entry = entryAt(path);
    const before = entry && { size: entry.size, mtimeMs: entry.mtimeMs };
    return `${JSON.stringify({ v: 1, path, at: Date.now(), before })}\n`;
  });
  const file = writesFile(call);
  if (!existsSync(dirname(file))) mkdirSync(dirname(file));
  appendFileSync(file, lines.join(""));
}

/** Tells whether a file was absent or unchanged when the conversation began to write it. */
export function ownWriteTest(call: ToolCall): (path: string) => boolean {
  let all: OwnWrite[] | undefined;
  return (path) => {
    all ??= readJsonLines(writesFile(call)).records as unknown as OwnWrite[];
    // A folder that was made by copying holds files that have no record of their own.
    const writes = all.filter(
      (write) => write.path === path || (!write.before && isWithin(write.path, path)),
    );
    const last = writes.at(-1);
    if (!last || (entryAt(path)?.mtimeMs ?? 0) > last.at + WRITE_WINDOW_MS) return false;

    const stamps = writes.flatMap(({ before }) => before ?? []);
    return stamps.length < writes.length || matchesIndex(path, stamps);
  };
}
