import { existsSync, lstatSync } from "node:fs";
import { join } from "node:path";
import { dirtyPaths } from "./entries.ts";
import { git } from "./git.ts";
import { type TreeSnapshot, takeSnapshot } from "./snapshot.ts";

export interface Fingerprint {
  /** The `snapshotTree`. */
  tree: string;
  /** Differs wherever content differs, in the places that a tree cannot show too. */
  content: string;
  /** Those places: submodules with uncommitted work, edits that git was told to overlook, and what it cannot add. */
  unsettled: string[];
  snapshot: TreeSnapshot;
}

type Unsettled = [path: string, content: string];

// Entries of `ls-files -v --stage`. A small letter marks assume-unchanged, and S skip-worktree.
const SUBMODULE = /\0. 160000 \w+ \d\t([^\0]+)/g;
const OVERLOOKED = /\0[a-zS] 100\d+ (\w+) \d\t([^\0]+)/g;

async function dirtySubmodules(root: string, listing: string): Promise<Unsettled[]> {
  const dirty: Unsettled[] = [];
  for (const [, path = ""] of listing.matchAll(SUBMODULE)) {
    const folder = join(root, path);
    if (!existsSync(join(folder, ".git")) || (await dirtyPaths(folder)).length === 0) continue;
    dirty.push([path, (await fingerprint(folder)).content]);
  }
  return dirty;
}

async function overlookedEdits(root: string, listing: string): Promise<Unsettled[]> {
  const present = [...listing.matchAll(OVERLOOKED)]
    .map(([, id, path = ""]) => ({ id, path }))
    .filter(({ path }) => lstatSync(join(root, path), { throwIfNoEntry: false })?.isFile());
  if (present.length === 0) return [];

  const input = present.map(({ path }) => `${JSON.stringify(path)}\n`).join("");
  const ids = (await git(root, ["hash-object", "--stdin-paths"], { input })).split("\n");
  return present.flatMap(({ id, path }, at): Unsettled[] =>
    ids[at] === id ? [] : [[path, `${ids[at]}`]],
  );
}

async function refusedPaths(root: string, { refused }: TreeSnapshot): Promise<Unsettled[]> {
  const found: Unsettled[] = [];
  for (const path of refused) {
    found.push(
      path.endsWith("/")
        ? [path.slice(0, -1), (await fingerprint(join(root, path))).content]
        : [path, ""],
    );
  }
  return found;
}

/** Names the content of a working tree, hashing only the files whose times have changed. */
export async function fingerprint(root: string, earlier?: Fingerprint): Promise<Fingerprint> {
  const snapshot = await takeSnapshot(root, earlier?.snapshot);
  const { tree, listing } = snapshot;
  const unsettled = [
    ...(await dirtySubmodules(root, listing)),
    ...(await overlookedEdits(root, listing)),
    ...(await refusedPaths(root, snapshot)),
  ];
  const content = [tree, ...unsettled.flat()].join("\0");

  return { tree, content, unsettled: unsettled.map(([path]) => path), snapshot };
}
