import { locate } from "../paths.ts";

export interface FileChange {
  /** As the command spells it. */
  word: string;
  path: string;
  /** `move` takes a file away without losing it; `mode` leaves its content alone; `backup` copies an edited file. */
  kind: "write" | "backup" | "delete" | "move" | "mkdir" | "mode";
  recursive: boolean;
}

export function changes(
  words: string[],
  cwd: string,
  kind: FileChange["kind"],
  recursive = false,
): FileChange[] {
  return words.filter(Boolean).map((word) => ({ word, path: locate(cwd, word), kind, recursive }));
}
