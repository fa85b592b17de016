import { gitFields } from "../../git/git.ts";

/** Tracked files, but for those outside a sparse checkout, and untracked ones that git does not ignore. */
export async function listGitFiles(
  root: string,
): Promise<{ tracked: string[]; untracked: string[] }> {
  const entries = await gitFields(root, ["ls-files", "-z", "-t", "-c", "-o", "--exclude-standard"]);
  const tracked: string[] = [];
  const untracked: string[] = [];

  for (const entry of entries) {
    if (entry.startsWith("?")) untracked.push(entry.slice(2));
    else if (!entry.startsWith("S")) tracked.push(entry.slice(2));
  }
  return { tracked, untracked };
}

/** Tracked files that are gone. This looks at every file, and so takes longer than listing them. */
export function listDeleted(root: string): Promise<string[]> {
  return gitFields(root, ["ls-files", "-z", "-d"]);
}
