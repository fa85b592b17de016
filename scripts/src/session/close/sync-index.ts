import type { SessionState } from "../../engine/state.ts";
import { diffTrees, type TreeEntry } from "../../git/diff.ts";
import { indexEntries } from "../../git/entries.ts";
import { freeGitLocks } from "../../git/locks.ts";
import { mergeEntry } from "../../git/merge-entry.ts";
import { setIndexEntries } from "../../git/trees.ts";
import { isRecordPath } from "../../store/layout.ts";
import { sharedFileMatcher } from "./session-changes.ts";

/** Brings the user's index up to the new commit. What they had staged stays staged on top of it. */
export async function syncIndex(root: string, state: SessionState, commit: string): Promise<void> {
  const [changes, later, staged] = await Promise.all([
    diffTrees(root, `${commit}^`, commit),
    diffTrees(root, commit, "HEAD"),
    indexEntries(root),
  ]);

  // Whoever committed on top of ours has already updated the index for those files.
  const changedSince = new Set(later.map(({ path }) => path));
  const isShared = sharedFileMatcher(state);
  const entries = new Map<string, TreeEntry | undefined>();

  for (const { path, before, after } of changes.filter(({ path }) => !changedSince.has(path))) {
    const entry =
      isShared(path) && !isRecordPath(path)
        ? await mergeEntry(root, before, staged(path), after)
        : after;
    if (entry !== "conflict") entries.set(path, entry);
  }

  await freeGitLocks(root, ["index"]);
  await setIndexEntries(root, entries);
}
