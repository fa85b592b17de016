import { changedPaths, type TreeEntry } from "../../git/diff.ts";
import { treeReader } from "../../git/entries.ts";
import { mergeEntry } from "../../git/merge-entry.ts";
import { contentTree } from "../../git/snapshot.ts";
import { type Entries, overlayTree } from "../../git/trees.ts";
import { userFileTest } from "../engine/select.ts";
import type { SessionState } from "../engine/state.ts";

/** The session's share of the working tree, ready to lay over a commit. */
export interface Share {
  entries: Entries;
  /** Files in which it cannot be told from the user's uncommitted changes. */
  entangled: string[];
  /** What a commit of it would hold, comparable with a snapshot. */
  content: string;
  /** Where the working tree differs from that. */
  uncommitted: string[];
}

/** Whether a file holds uncommitted changes of the user's that have to stay out of the commit. */
export function sharedFileTest(state: SessionState): (path: string) => boolean {
  const isUsers = userFileTest(state);
  return (path) => isUsers(path) && !state.ownership.whole.has(path);
}

/** Takes `files` from the tree `now`. From a file that the user had changed too, it takes only the session's lines. */
export async function sessionShare(
  root: string,
  state: SessionState,
  parent: string,
  now: string,
  files: readonly string[],
): Promise<Share> {
  const read = treeReader(root);
  const isShared = sharedFileTest(state);
  const entries = new Map<string, TreeEntry | undefined>();
  const entangled: string[] = [];
  for (const path of files) {
    const current = await read(now, path);
    const usersTree = state.ownership.userVersions.get(path) ?? state.pinned.tree;
    const entry = isShared(path)
      ? await mergeEntry(root, await read(usersTree, path), await read(parent, path), current)
      : current;
    if (entry === "conflict") entangled.push(path);
    else entries.set(path, entry);
  }
  const content = await contentTree(root, await overlayTree(root, parent, entries));
  return { entries, entangled, content, uncommitted: await changedPaths(root, content, now) };
}
