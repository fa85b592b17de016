import { existsSync } from "node:fs";
import { join } from "node:path";
import { gitBytes, gitIfAny, gitLines } from "../../git/git.ts";
import { listIfPresent } from "../../store/files.ts";
import { ISSUES_DIR } from "../../store/layout.ts";

/** The mode and name of an issue's entry in a git tree object. */
const TREE_ENTRY = /100\d{3} (\d{1,9})\.md\0/gi;

export const highest = (numbers: Iterable<number>): number =>
  [...numbers].reduce((most, taken) => Math.max(most, taken), 0);

/** File names by issue number. */
export function issueNames(root: string): Map<number, string> {
  const names = listIfPresent(join(root, ISSUES_DIR)).filter((name) => /^\d{1,9}\.md$/i.test(name));
  return new Map(names.map((name) => [Number.parseInt(name, 10), name]));
}

/** The repository's working trees. None outside git. */
async function workingTrees(root: string): Promise<string[]> {
  if (!existsSync(join(root, ".git"))) return [];

  const list = (): Promise<string | undefined> =>
    gitIfAny(root, ["worktree", "list", "--porcelain"]);
  // Try twice: git fails on a worktree that is being added or removed at that moment.
  const text = (await list()) ?? (await list()) ?? "";
  return [...text.matchAll(/^worktree (.+)/gm)]
    .map(([, tree = ""]) => tree)
    .filter((tree) => existsSync(tree));
}

/**
 * The issue numbers on all local and remote branches. It runs git three times, however many
 * branches there are.
 */
async function numbersOnBranches(root: string): Promise<number[]> {
  const format = `--format=%(objectname):${ISSUES_DIR}`;
  const folders = await gitLines(root, ["for-each-ref", format, "refs/heads/", "refs/remotes/"]);

  const catFile = async (option: string, names: string[]): Promise<string> => {
    const input = [...new Set(names)].map((name) => `${name}\n`).join("");
    return input && (await gitBytes(root, ["cat-file", option], { input })).toString("latin1");
  };

  const trees = (await catFile("--batch-check", folders)).match(/^\w+(?= tree )/gm) ?? [];
  const entries = await catFile("--batch", trees);
  return [...entries.matchAll(TREE_ENTRY)].map(([, number]) => Number(number));
}

/**
 * The highest issue number in any worktree or on any branch. Reusing one of those would cause a
 * merge conflict.
 */
export async function highestInRepository(root: string): Promise<number> {
  const trees = await workingTrees(root);
  if (trees.length === 0) return 0;
  // Read the worktrees before the branches. A job that ends meanwhile commits before its worktree
  // is removed, so its issues are seen in one or the other.
  const inFolders = trees.map((tree) => highest(issueNames(tree).keys()));
  return highest([...inFolders, highest(await numbersOnBranches(root))]);
}
