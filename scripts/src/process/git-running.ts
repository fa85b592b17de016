import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { sep } from "node:path";
import { capture } from "./capture.ts";
import { hasOwnProcessNamespace } from "./sandbox.ts";

function isGitIn(pid: string, folder: string): boolean {
  try {
    if (readFileSync(`/proc/${pid}/comm`, "utf8").trim() !== "git") return false;
    return `${readlinkSync(`/proc/${pid}/cwd`)}${sep}`.startsWith(`${folder}${sep}`);
  } catch (cause) {
    // The working folder of another user's git cannot be read, so it might be this one.
    return String(cause).includes("EACCES");
  }
}

/**
 * Whether a git process may be working in a folder. Only Linux exposes a process's working folder;
 * elsewhere any running git counts. A sandbox hides the user's processes, so there one always may.
 */
export async function isGitRunningIn(folder: string): Promise<boolean> {
  if (hasOwnProcessNamespace()) return true;
  if (process.platform === "linux") {
    return readdirSync("/proc").some((pid) => /^\d+$/.test(pid) && isGitIn(pid, folder));
  }

  const listProcesses =
    process.platform === "win32"
      ? capture("tasklist", ["/fo", "csv", "/nh"], { cwd: folder })
      : capture("ps", ["-A", "-o", "comm="], { cwd: folder });
  const listing = await listProcesses.catch(() => undefined);
  if (listing?.exitCode !== 0) return true;

  // ps prints `git` or `/usr/bin/git`; tasklist prints `"git.exe","1234",...`.
  return /(^|\/)git$|^"git\.exe"/im.test(listing.stdout.toString());
}
