// Claude Code's sandbox runs each shell command with few writable folders and, on Linux, in a
// process namespace of its own that ends with it. Hooks run outside.
import { accessSync, constants, mkdirSync, readFileSync, readlinkSync } from "node:fs";
import { tmpdir } from "node:os";

/** Whether each process that this one starts is killed when the shell command ends. */
export function hasOwnProcessNamespace(): boolean {
  if (process.platform !== "linux") return false;
  if (process.env.SANDBOX_RUNTIME || process.pid === 1) return true;
  try {
    return readFileSync("/proc/1/comm", "utf8") === "bwrap\n";
  } catch {
    return false;
  }
}

/** A stored pid names a process only within this namespace. Empty where the system has none. */
export function processNamespace(): string {
  try {
    return readlinkSync("/proc/self/ns/pid").replace(/\D/g, "");
  } catch {
    return "";
  }
}

/** Makes a folder if it is missing, and says whether files can be made in it. */
export function canWriteIn(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** A sandbox may name a temp folder that is missing or read-only. Its /dev/shm is its own. */
export function useWritableTempFolder(): void {
  if (!hasOwnProcessNamespace() || canWriteIn(tmpdir())) return;
  const folder = ["/tmp", "/dev/shm"].find(canWriteIn);
  if (folder) process.env.TMPDIR = folder;
}
