import { userFileMatcher } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths, isSubmoduleEntry, type TreeEntry } from "../../git/diff.ts";
import { treeReader } from "../../git/entries.ts";
import { fingerprint } from "../../git/fingerprint.ts";
import { mergeEntry } from "../../git/merge-entry.ts";
import { contentTree } from "../../git/snapshot.ts";
import { type Entries, overlayTree } from "../../git/trees.ts";
import { classifyChanges } from "../chores/inspect.ts";

/** The session's own changes in the working tree, ready to lay over a commit. */
export interface SessionChanges {
  /** The snapshot of the working tree that they were taken from. */
  now: string;
  files: string[];
  entries: Entries;
  /** Files in which they cannot be separated from the user's uncommitted changes. */
  entangled: string[];
  /** The tree that a commit of them would hold, without Wavegate's records. */
  content: string;
  /** Where the working tree differs from `content`, submodules with uncommitted work included. */
  uncommitted: string[];
}

/** Whether a file holds uncommitted changes of the user's that have to stay out of the commit. */
export function sharedFileMatcher(state: SessionState): (path: string) => boolean {
  const isUsers = userFileMatcher(state);
  return (path) => isUsers(path) && !state.ownership.whole.has(path);
}

/**
 * Takes the session's files from the working tree. From a file that the user had changed too, it
 * takes only the session's lines.
 */
export async function sessionChanges(
  root: string,
  state: SessionState,
  parent: string,
  extra: readonly string[] = [],
): Promise<SessionChanges> {
  const { tree: now, unsettled } = await fingerprint(root);
  const { files: owned } = await classifyChanges(root, state, parent, now);
  const files = [...new Set([...owned, ...extra])];

  const read = treeReader(root);
  const isShared = sharedFileMatcher(state);
  const entries = new Map<string, TreeEntry | undefined>();
  const entangled: string[] = [];

  for (const path of files) {
    const current = await read(now, path);

    // A nested repository that is no submodule would become a link that no clone can follow.
    const isNestedRepo =
      isSubmoduleEntry(current) && !files.includes(".gitmodules") && !(await read(parent, path));
    if (isNestedRepo) continue;

    const usersTree = state.ownership.userVersions.get(path) ?? state.pinned.tree;
    const entry = isShared(path)
      ? await mergeEntry(root, await read(usersTree, path), await read(parent, path), current)
      : current;
    if (entry === "conflict") entangled.push(path);
    else entries.set(path, entry);
  }

  const content = await contentTree(root, await overlayTree(root, parent, entries));
  const uncommitted = [...new Set([...(await changedPaths(root, content, now)), ...unsettled])];
  return { now, files, entries, entangled, content, uncommitted };
}
