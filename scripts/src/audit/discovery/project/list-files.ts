import { readdirSync } from "node:fs";
import { join } from "node:path";
import { gitFields } from "../../../git/git.ts";

/** Every file under a folder, with forward slashes. Links to folders are not followed. */
export function walk(root: string, enter: (name: string) => boolean, prefix = ""): string[] {
  return readdirSync(join(root, prefix), { withFileTypes: true }).flatMap((entry) => {
    if (!entry.isDirectory()) return [prefix + entry.name];
    return enter(entry.name) ? walk(root, enter, `${prefix}${entry.name}/`) : [];
  });
}

/** Tracked files that are present, and untracked ones that git does not ignore. */
export async function listGitFiles(root: string): Promise<{ present: string[]; tracked: Set<string> }> {
  const entries = await gitFields(root, ["ls-files", "-z", "-t", "-c", "-o", "-d", "--exclude-standard"]);
  const [tracked, untracked] = [new Set<string>(), [] as string[]];
  for (const entry of entries) {
    // A file that is gone is listed again, as R, right after its first entry.
    if (entry.startsWith("R")) tracked.delete(entry.slice(2));
    else if (entry.startsWith("?")) untracked.push(entry.slice(2));
    else if (!entry.startsWith("S")) tracked.add(entry.slice(2));
  }
  return { present: [...tracked, ...untracked], tracked };
}
