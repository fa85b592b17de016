import { locate } from "../paths.ts";

export interface FileChange {
  /** The path as the command writes it. */
  word: string;
  path: string;
  /**
   * `move` removes a file without losing its content, `mode` changes only its permissions or owner,
   * and `backup` is the copy that an in-place edit keeps.
   */
  kind: "write" | "backup" | "delete" | "move" | "mkdir" | "mode";
  recursive: boolean;
  /** The path that is copied, moved or linked to here. */
  source?: string;
  /** The revision whose version git writes; empty for the index. */
  restoresFrom?: string;
}

export function toFileChanges(
  words: string[],
  cwd: string,
  kind: FileChange["kind"],
  recursive = false,
): FileChange[] {
  return words.filter(Boolean).map((word) => ({ word, path: locate(cwd, word), kind, recursive }));
}
