import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { listIfPresent } from "../store/files.ts";

/** Removes all but the latest entries of a folder. */
export function keepNewest(folder: string, limit: number): void {
  const names = listIfPresent(folder);
  if (names.length <= limit) return;

  const entries = names
    .map((name) => join(folder, name))
    .map((path) => ({ path, time: statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.time - a.time);
  for (const { path } of entries.slice(limit)) rmSync(path, { recursive: true, force: true });
}
