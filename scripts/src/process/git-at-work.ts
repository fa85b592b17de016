import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { sep } from "node:path";
import { capture } from "./capture.ts";

function isGitIn(pid: string, folder: string): boolean {
  try {
    if (readFileSync(`/proc/${pid}/comm`, "utf8").trim() !== "git") return false;
    return `${readlinkSync(`/proc/${pid}/cwd`)}${sep}`.startsWith(`${folder}${sep}`);
  } catch (cause) {
    // Another user's git may be anywhere.
    return String(cause).includes("EACCES");
  }
}

/** Whether a git process may be working in a folder. Only Linux says where; elsewhere any git counts. */
export async function isGitAtWork(folder: string): Promise<boolean> {
  if (process.platform === "linux") {
    return readdirSync("/proc").some((pid) => /^\d+$/.test(pid) && isGitIn(pid, folder));
  }

  const [program, args] =
    process.platform === "win32"
      ? ["tasklist", ["/fo", "csv", "/nh"]]
      : ["ps", ["-A", "-o", "comm="]];
  const listing = await capture(program, args, { cwd: folder }).catch(() => undefined);

  return listing?.exitCode !== 0 || /(^|\/)git$|^"git\.exe"/im.test(listing.stdout.toString());
}
