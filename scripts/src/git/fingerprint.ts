import { existsSync, lstatSync } from "node:fs";
import { join } from "node:path";
import { dirtyPaths } from "./entries.ts";
import { git } from "./git.ts";
import { type TreeSnapshot, takeSnapshot } from "./snapshot.ts";

export interface Fingerprint {
  /** The id that `snapshotTree` gives. */
  tree: string;
  /** Changes whenever any content does, including content that a git tree cannot show. */
  content: string;
  /**
   * The paths whose content the tree cannot show: submodules with uncommitted work, edited files
   * marked assume-unchanged or skip-worktree, and paths that the snapshot leaves out.
   */
  unsettled: string[];
  snapshot: TreeSnapshot;
}

type PathContent = [path: string, content: string];

// Entries of `ls-files -v --stage`. A small letter marks assume-unchanged, and S skip-worktree.
const SUBMODULE = /\0. 160000 \w+ \d\t([^\0]+)/g;
const ASSUMED_UNCHANGED = /\0[a-zS] 100\d+ (\w+) \d\t([^\0]+)/g;

async function dirtySubmodules(root: string, listing: string): Promise<PathContent[]> {
  const dirty: PathContent[] = [];
  for (const [, path = ""] of listing.matchAll(SUBMODULE)) {
    const folder = join(root, path);
    if (!existsSync(join(folder, ".git")) || (await dirtyPaths(folder)).length === 0) continue;
    dirty.push([path, (await fingerprint(folder)).content]);
  }
  return dirty;
}

async function hiddenEdits(root: string, listing: string): Promise<PathContent[]> {
  const present = [...listing.matchAll(ASSUMED_UNCHANGED)]
    .map(([, id, path = ""]) => ({ id, path }))
    .filter(({ path }) => lstatSync(join(root, path), { throwIfNoEntry: false })?.isFile());
  if (present.length === 0) return [];

  const input = present.map(({ path }) => `${JSON.stringify(path)}\n`).join("");
  const ids = (await git(root, ["hash-object", "--stdin-paths"], { input })).split("\n");

  const edited: PathContent[] = [];
  for (const [at, { id, path }] of present.entries()) {
    if (ids[at] !== id) edited.push([path, `${ids[at]}`]);
  }
  return edited;
}

async function refusedPaths(root: string, { refused }: TreeSnapshot): Promise<PathContent[]> {
  const found: PathContent[] = [];
  for (const path of refused) {
    const isNestedRepo = path.endsWith("/");
    if (isNestedRepo) {
      found.push([path.slice(0, -1), (await fingerprint(join(root, path))).content]);
    } else {
      const entry = lstatSync(join(root, path), { throwIfNoEntry: false });
      found.push([path, `${entry?.size} ${entry?.mtimeMs}`]);
    }
  }
  return found;
}

/** Identifies the content of a working tree, hashing only the files whose times have changed. */
export async function fingerprint(root: string, earlier?: Fingerprint): Promise<Fingerprint> {
  const snapshot = await takeSnapshot(root, earlier?.snapshot);
  const { tree, listing } = snapshot;
  const unsettled = [
    ...(await dirtySubmodules(root, listing)),
    ...(await hiddenEdits(root, listing)),
    ...(await refusedPaths(root, snapshot)),
  ];
  const content = [tree, ...unsettled.flat()].join("\0");

  return { tree, content, unsettled: unsettled.map(([path]) => path), snapshot };
}
