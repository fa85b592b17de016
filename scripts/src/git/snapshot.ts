import { existsSync, readFileSync } from "node:fs";
import { isRecordPath, RECORD_DIRS } from "../store/layout.ts";
import { type GitOptions, git, tryGit } from "./git.ts";
import { allUntrackedPaths, isLargeFile, untrackedPaths } from "./large-files.ts";
import { isSandboxPlaceholder } from "./placeholders.ts";
import { withIndexCopy, withScratchIndex } from "./scratch-index.ts";

/**
 * In a sparse checkout, `add` and `rm` would skip paths outside the sparse patterns. With this
 * setting they do not, and files that are not checked out still count as unchanged.
 */
const WHOLE_TREE = ["-c", "core.sparseCheckout=false"];

/** More paths than these may not fit on a command line. */
const MOST_NAMED = 50;

/** Removes Wavegate's own records from an index. */
async function dropRecords(root: string, index: GitOptions): Promise<void> {
  const remove = [
    "rm",
    "-r",
    "-f",
    "--cached",
    "--quiet",
    "--ignore-unmatch",
    "--",
    ...RECORD_DIRS,
  ];
  await git(root, [...WHOLE_TREE, ...remove], index);
}

/**
 * `rm` passes over entries that a sparse checkout has left out, which `ls-files -v` marks with an
 * S.
 */
async function dropLeftOutRecords(root: string, index: GitOptions, listing: string): Promise<void> {
  const paths = [...listing.matchAll(/\0S [^\t]+\t([^\0]+)/gi)]
    .map(([, path = ""]) => path)
    .filter(isRecordPath);
  const input = paths.map((path) => `${path}\0`).join("");

  if (input) {
    await git(root, [...WHOLE_TREE, "update-index", "--force-remove", "-z", "--stdin"], {
      ...index,
      input,
    });
  }
}

export interface TreeSnapshot {
  /** The id that `snapshotTree` gives. */
  tree: string;
  /** The index entries as `ls-files -v --stage -z` gives them, with a NUL before the first. */
  listing: string;
  /** The bytes of the index file that `tree` and `listing` were read from. */
  staged: Buffer;
  /** What is too large, or git could not add. A nested repository with no commit yet ends in a slash. */
  refused: string[];
}

/** Runs `git add` on a scratch index. False if an entry could not be added. */
async function addFiles(root: string, args: string[], index: GitOptions): Promise<boolean> {
  const add = [...WHOLE_TREE, "-c", "core.safecrlf=false", "add", "--ignore-errors", ...args];
  // Exit 1 means that an entry could not be added, such as a nested repository with no commit yet.
  const { exitCode, stderr } = await tryGit(root, add, { env: { ...index.env, LANGUAGE: "en" } });
  // A file that could not be stored, as on a full disk, would look unchanged. Running the command
  // again through `git` throws its error.
  const isComplete =
    exitCode === 0 || (exitCode === 1 && !stderr.includes("failed to insert into database"));
  if (!isComplete) await git(root, add, index);
  return exitCode === 0;
}

/** Brings an index up to the working tree. Returns the untracked paths that are left out. */
async function addWorkingTree(root: string, index: GitOptions): Promise<string[]> {
  // Untracked files have to be sized before they are added. Listing them meanwhile costs no time.
  const [listed] = await Promise.all([
    allUntrackedPaths(root, index),
    addFiles(root, ["--update"], index),
  ]);
  const placeholders = listed.filter((path) => isSandboxPlaceholder(root, path));
  const untracked = listed.filter((path) => !placeholders.includes(path));
  const large = untracked.filter((path) => isLargeFile(root, path));
  if (large.length === untracked.length) return large;

  const exclusions = [...large, ...placeholders].map((path) => `:(exclude,literal)${path}`);
  const addEverything = (): Promise<boolean> =>
    addFiles(root, ["--all", "--", ...exclusions], index);
  // Naming a few files spares git a second walk, but fails if one has vanished meanwhile.
  const named = untracked
    .filter((path) => !large.includes(path))
    .map((path) => `:(literal)${path}`);
  const addedAll = await (named.length <= MOST_NAMED
    ? addFiles(root, ["--", ...named], index).catch(addEverything)
    : addEverything());
  return addedAll ? large : untrackedPaths(root, index);
}

/**
 * `snapshotTree`, with the details that a fingerprint needs. If nothing has changed since
 * `earlier`, that snapshot is returned and no tree is written.
 */
export function takeSnapshot(root: string, earlier?: TreeSnapshot): Promise<TreeSnapshot> {
  return withIndexCopy(root, async (index, file) => {
    const refused = await addWorkingTree(root, index);
    const staged = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
    if (earlier?.staged.equals(staged) && `${earlier.refused}` === `${refused}`) return earlier;

    const listing = `\0${await git(root, ["ls-files", "-v", "--stage", "-z"], index)}`;
    if (RECORD_DIRS.some((dir) => listing.includes(`\t${dir}/`))) {
      await dropLeftOutRecords(root, index, listing);
      await dropRecords(root, index);
    }

    return { tree: await git(root, ["write-tree"], index), listing, staged, refused };
  });
}

/**
 * The working tree as a git tree: tracked and untracked files, without ignored ones, large
 * untracked ones and Wavegate's records. Equal ids mean equal content. Neither the index nor the
 * stash is touched.
 */
export async function snapshotTree(root: string): Promise<string> {
  return (await takeSnapshot(root)).tree;
}

/** A commit's or tree's content without Wavegate's records, comparable with `snapshotTree`. */
export function contentTree(root: string, revision: string): Promise<string> {
  return withScratchIndex(async (index) => {
    await git(root, ["read-tree", revision], index);
    await dropRecords(root, index);
    return git(root, ["write-tree"], index);
  });
}
