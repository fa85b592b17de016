import type { TreeEntry } from "./diff.ts";
import { type GitOptions, git } from "./git.ts";
import { withScratchIndex } from "./scratch-index.ts";

/** New content for paths; undefined removes one. */
export type Entries = ReadonlyMap<string, TreeEntry | undefined>;

// For commits that only keep work on one of Wavegate's refs, so that they work even where the user
// has set no git identity.
const OWN_IDENTITY = {
  GIT_AUTHOR_NAME: "Wavegate",
  GIT_AUTHOR_EMAIL: "wavegate@localhost",
  GIT_COMMITTER_NAME: "Wavegate",
  GIT_COMMITTER_EMAIL: "wavegate@localhost",
};

async function objectIdLength(root: string): Promise<number> {
  const format = await git(root, ["rev-parse", "--show-object-format"]);
  return format === "sha256" ? 64 : 40;
}

/** Sets entries in an index: the user's, unless `index` names another. */
export async function setIndexEntries(
  root: string,
  entries: Entries,
  index: GitOptions = {},
): Promise<void> {
  if (entries.size === 0) return;

  // A removal is written as an id of zeros, as long as the repository's other ids.
  const idLength = [...entries.values()].find(Boolean)?.id.length ?? (await objectIdLength(root));

  // Removals go first, so that a file can take the place of a folder.
  const lines = [...entries]
    .sort(([, a], [, b]) => Number(Boolean(a)) - Number(Boolean(b)))
    .map(([path, entry]) => `${entry?.mode ?? 0} ${entry?.id ?? "0".repeat(idLength)}\t${path}\0`);
  await git(root, ["update-index", "-z", "--index-info"], { ...index, input: lines.join("") });
}

/** Runs `work` with a scratch index that holds `base` with `entries` laid over it. */
export function withOverlay<T>(
  root: string,
  base: string,
  entries: Entries,
  work: (index: GitOptions) => Promise<T>,
): Promise<T> {
  return withScratchIndex(async (index) => {
    await git(root, ["read-tree", base], index);
    await setIndexEntries(root, entries, index);
    return work(index);
  });
}

export function overlayTree(root: string, base: string, entries: Entries): Promise<string> {
  return withOverlay(root, base, entries, (index) => git(root, ["write-tree"], index));
}

/** A commit that is on no branch. */
export function internalCommit(
  root: string,
  tree: string,
  parent: string | null,
  message: string,
): Promise<string> {
  const parents = parent === null ? [] : ["-p", parent];
  return git(root, ["commit-tree", "--no-gpg-sign", ...parents, tree], {
    env: OWN_IDENTITY,
    input: message,
  });
}
