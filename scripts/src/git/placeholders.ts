import { lstatSync } from "node:fs";
import { join } from "node:path";

/** Settings files, and the names that would make the folder a bare repository. */
const PROTECTED = /(^|\/)\.|^(HEAD|objects|refs|hooks|config)$/;

/**
 * Whether an untracked path only stands in for a file that Claude Code's sandbox keeps commands
 * from making, such as `.bashrc`. Inside the sandbox that is /dev/null. Outside it, for as long as
 * any command runs, it is the empty read-only file that /dev/null is mounted on.
 */
export function isSandboxPlaceholder(root: string, path: string): boolean {
  if (!PROTECTED.test(path)) return false;
  try {
    const entry = lstatSync(join(root, path));
    const isMountPoint = entry.isFile() && entry.size === 0 && (entry.mode & 0o222) === 0;
    return isMountPoint || entry.isCharacterDevice();
  } catch {
    // It has gone since git listed it, as when the command has just ended.
    return !path.endsWith("/");
  }
}
