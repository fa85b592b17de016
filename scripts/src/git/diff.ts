import { isRecordPath } from "../store/layout.ts";
import { gitFields } from "./git.ts";

export interface TreeEntry {
  mode: string;
  id: string;
}

/** A path that differs between two trees. A side is undefined where the file is absent. */
export interface TreeChange {
  path: string;
  before: TreeEntry | undefined;
  after: TreeEntry | undefined;
}

/** Git gives the side on which a file is absent the mode 000000. */
const entry = (mode = "", id = ""): TreeEntry | undefined =>
  Number(mode) === 0 ? undefined : { mode, id };

/** Every difference between two commits or trees. A rename is a removal and an addition. */
export async function diffTrees(root: string, from: string, to: string): Promise<TreeChange[]> {
  if (from === to) return [];

  const fields = await gitFields(root, [
    "diff-tree",
    "-r",
    "-z",
    "--no-renames",
    "--raw",
    from,
    to,
    "--",
  ]);

  const changes: TreeChange[] = [];
  // Each change is two fields: `:oldMode newMode oldId newId status`, then the path.
  for (let at = 0; at + 1 < fields.length; at += 2) {
    const [oldMode, newMode, oldId, newId] = (fields[at] ?? "").slice(1).split(" ");
    changes.push({
      path: fields[at + 1] ?? "",
      before: entry(oldMode, oldId),
      after: entry(newMode, newId),
    });
  }

  return changes;
}

/** The paths that differ between two commits or trees, Wavegate's records aside. */
export async function changedPaths(root: string, from: string, to: string): Promise<string[]> {
  return (await diffTrees(root, from, to))
    .map(({ path }) => path)
    .filter((path) => !isRecordPath(path));
}

/** A tree holds a submodule, or any nested repository, as a commit id with this mode. */
export const isSubmoduleEntry = (entry: TreeEntry | undefined): boolean => entry?.mode === "160000";
