import { existsSync } from "node:fs";
import { join } from "node:path";
import type { TreeEntry } from "./diff.ts";
import { gitFields } from "./git.ts";
import { restoreFiles } from "./restore-files.ts";

/**
 * Checks out the files under `folders` that a sparse checkout has left out. Otherwise a later
 * append would start an empty file and replace the committed one.
 */
export async function checkOutLeftOut(root: string, folders: readonly string[]): Promise<void> {
  const absent = new Map<string, TreeEntry>();
  for (const line of await gitFields(root, ["ls-files", "-v", "--stage", "-z", "--", ...folders])) {
    const [, mode = "", id = "", path] = /^S (\d+) (\w+) \d\t(.+)/is.exec(line) ?? [];
    if (path && !existsSync(join(root, path))) absent.set(path, { mode, id });
  }
  if (absent.size > 0) await restoreFiles(root, absent);
}
