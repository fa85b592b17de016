import { diffTrees, type TreeEntry } from "../../git/diff.ts";
import { treeReader } from "../../git/entries.ts";
import { mergeEntry } from "../../git/merge-entry.ts";
import { storeRawFiles } from "../../git/raw-files.ts";
import { resolveRevision } from "../../git/refs.ts";
import { blockedByLargeFiles, restoreFiles } from "../../git/restore-files.ts";
import type { Task } from "../../plan/types.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { listSome } from "../../text/phrases.ts";

/** Why the parked work that a task names in `restore` cannot be restored; undefined if it can. */
export async function whyNotRestorable(
  root: string,
  { restore, writes }: Task,
  generated: readonly string[],
): Promise<string | undefined> {
  if (!restore) return undefined;
  if (!(await resolveRevision(root, `${restore}^`))) {
    return `There is no ${restore} in this clone: parked work is not pushed. Leave "restore" out.`;
  }

  const isHeld = scopeMatcher(compileScope([...writes, ...generated]));
  const changes = await diffTrees(root, `${restore}^`, restore);
  const outside = changes.map(({ path }) => path).filter((path) => !isHeld(path));
  return outside.length > 0
    ? `The parked work changes ${listSome(outside)}. Add that to the task's paths.`
    : undefined;
}

/**
 * Puts parked work back into the working tree, whose snapshot is `now`, and returns what to tell
 * the agent.
 */
export async function restoreParked(root: string, ref: string, now: string): Promise<string> {
  if (!(await resolveRevision(root, `${ref}^`))) {
    return `The earlier work on ${ref} is gone. Start afresh.`;
  }

  const read = treeReader(root);
  const restored = new Map<string, TreeEntry | undefined>();
  const conflicts: string[] = [];

  const changes = await diffTrees(root, `${ref}^`, ref);
  const blocked = await blockedByLargeFiles(
    root,
    changes.map(({ path }) => path),
  );

  for (const { path, before, after } of changes) {
    // An ignored file is in no snapshot, so it is read from the disk.
    const current = (await read(now, path)) ?? (await storeRawFiles(root, [path])).get(path);
    const entry = blocked.has(path) ? "conflict" : await mergeEntry(root, before, current, after);
    if (entry === "conflict") conflicts.push(path);
    else restored.set(path, entry);
  }

  await restoreFiles(root, restored);

  const sentences: string[] = [];
  if (restored.size > 0) {
    const files = listSome([...restored.keys()], 30);
    sentences.push(
      `Unfinished work of an earlier session is back in ${files}. It has not passed any check.`,
    );
  }
  if (conflicts.length > 0) {
    sentences.push(
      `Its changes to ${listSome(conflicts, 30)} no longer apply; \`git show ${ref}\` shows them.`,
    );
  }
  return sentences.join(" ");
}
