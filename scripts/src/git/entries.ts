import type { TreeEntry } from "./diff.ts";
import { gitFields } from "./git.ts";
import { isSandboxPlaceholder } from "./placeholders.ts";

export type EntryLookup = (path: string) => TreeEntry | undefined;

/**
 * Runs a listing whose lines are space-separated columns, the mode first, then a tab and a path.
 */
async function lookup(root: string, args: string[], idColumn: number): Promise<EntryLookup> {
  const entries = new Map<string, TreeEntry>();
  for (const line of await gitFields(root, args)) {
    const tab = line.indexOf("\t");
    const columns = line.slice(0, tab).split(" ");
    entries.set(line.slice(tab + 1), { mode: columns[0] ?? "", id: columns[idColumn] ?? "" });
  }
  return (path) => entries.get(path);
}

export const indexEntries = (root: string): Promise<EntryLookup> =>
  lookup(root, ["ls-files", "--stage", "-z"], 1);

/** Looks paths up in trees, listing each tree once. */
export function treeReader(
  root: string,
): (tree: string, path: string) => Promise<TreeEntry | undefined> {
  const trees = new Map<string, Promise<EntryLookup>>();
  return async (tree, path) => {
    const listing =
      trees.get(tree) ?? lookup(root, ["ls-tree", "-r", "-z", "--full-tree", tree], 2);
    trees.set(tree, listing);
    return (await listing)(path);
  };
}

/** Every path that is modified, staged or untracked, under `folders` where any are given. */
export async function dirtyPaths(root: string, folders: readonly string[] = []): Promise<string[]> {
  const args = [
    "status",
    "--porcelain",
    "-z",
    "--untracked-files=all",
    "--no-renames",
    "--",
    ...folders,
  ];
  const lines = (await gitFields(root, args)).filter(
    (line) => !(line.startsWith("??") && isSandboxPlaceholder(root, line.slice(3))),
  );
  return [...new Set(lines.map((line) => line.slice(3)))];
}

/**
 * The present paths that an ignore rule matches. Unlike in `ignoredPaths`, a folder is listed only
 * if a rule matches the folder itself.
 */
export async function pathsNamedByIgnoreRules(root: string): Promise<string[]> {
  const args = [
    "status",
    "--porcelain",
    "-z",
    "--ignored=matching",
    "--untracked-files=all",
    "--no-renames",
  ];
  const lines = await gitFields(root, args);
  return lines.filter((line) => line.startsWith("!!")).map((line) => line.slice(3));
}

/**
 * The ignored files that are present. A folder that is ignored whole is one entry, which ends in a
 * slash.
 */
export function ignoredPaths(root: string): Promise<string[]> {
  return gitFields(root, [
    "ls-files",
    "-z",
    "--others",
    "--ignored",
    "--exclude-standard",
    "--directory",
  ]);
}
