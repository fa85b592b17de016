import { readdirSync, unlinkSync } from "node:fs";
import { join } from "node:path";

/**
 * Removes every symlink and junction under a folder, without following one. Call it before git
 * removes a worktree: Git for Windows is reported to delete through junctions, into the project's
 * own dependencies.
 */
export function unlinkAll(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isSymbolicLink()) unlinkSync(path);
    else if (entry.isDirectory()) unlinkAll(path);
  }
}
