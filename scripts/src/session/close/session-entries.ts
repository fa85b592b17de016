import { userFileTest } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths, type TreeEntry } from "../../git/diff.ts";
import { treeReader } from "../../git/entries.ts";
import { fingerprint } from "../../git/fingerprint.ts";
import { mergeEntry } from "../../git/merge-entry.ts";
import { contentTree } from "../../git/snapshot.ts";
import { type Entries, overlayTree } from "../../git/trees.ts";
import { sortChanges } from "../chores/inspect.ts";

/** The session's share of the working tree, ready to lay over a commit. */
export interface Share {
  /** The working tree that it was taken from. */
  now: string;
  files: string[];
  entries: Entries;
  /** Files in which it cannot be told from the user's uncommitted changes. */
  entangled: string[];
  /** What a commit of it would hold, comparable with a snapshot. */
  content: string;
  /** Where the working tree differs from that, submodules with uncommitted work included. */
  uncommitted: string[];
}

/** Whether a file holds uncommitted changes of the user's that have to stay out of the commit. */
export function sharedFileTest(state: SessionState): (path: string) => boolean {
  const isUsers = userFileTest(state);
  return (path) => isUsers(path) && !state.ownership.whole.has(path);
}

/** Takes the session's files from the working tree. From a file that the user had changed too, it takes only the session's lines. */
export async function sessionShare(
  root: string,
  state: SessionState,
  parent: string,
  extra: readonly string[] = [],
): Promise<Share> {
  const { tree: now, unsettled } = await fingerprint(root);
  const files = [...new Set([...(await sortChanges(root, state, parent, now)).files, ...extra])];
  const read = treeReader(root);
  const isShared = sharedFileTest(state);
  const entries = new Map<string, TreeEntry | undefined>();
  const entangled: string[] = [];

  for (const path of files) {
    const current = await read(now, path);
    // A nested repository that is no submodule would be committed as a link that no clone can follow.
    if (
      current?.mode === "160000" &&
      !files.includes(".gitmodules") &&
      !(await read(parent, path))
    ) {
      continue;
    }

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
