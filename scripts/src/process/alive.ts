import { readFileSync } from "node:fs";
import { codeOf } from "../errors/causes.ts";

/** In a container with no init process, a killed orphan stays in the process table for good. */
function isZombie(pid: number): boolean {
  try {
    // The state follows the program's name: "123 (node) Z 1 ...".
    return /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

export function isAlive(pid: number): boolean {
  try {
    // Signal 0 only tests for the process. EPERM means that it exists and is another user's.
    process.kill(pid, 0);
  } catch (cause) {
    return codeOf(cause) === "EPERM";
  }
  return !isZombie(pid);
}
