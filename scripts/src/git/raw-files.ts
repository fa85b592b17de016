// Git stores a file as its clean filter leaves it, and an ignored file not at all. To give back
// exactly what was on disk, such as a notebook with its output, the raw bytes are stored too.
import { lstatSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { TreeEntry } from "./diff.ts";
import { treeReader } from "./entries.ts";
import { git, gitBytes, gitFields, tryGit } from "./git.ts";
import { isLargeFile } from "./large-files.ts";

export type RawEntries = Map<string, TreeEntry>;

/** These give back what went in, and their raw bytes are huge or secret. */
const LOSSLESS_FILTERS = ["lfs", "git-crypt", "crypt"];

function modeOfFile(root: string, path: string): string | undefined {
  try {
    const entry = lstatSync(join(root, path));
    if (!entry.isFile() || isLargeFile(root, path)) return undefined;
    return entry.mode & 0o100 ? "100755" : "100644";
  } catch {
    return undefined;
  }
}

/** Stores files as they are on disk. Paths that are no regular file, or too large, are left out. */
export async function storeRawFiles(root: string, paths: readonly string[]): Promise<RawEntries> {
  const files = paths.flatMap((path) => {
    const mode = modeOfFile(root, path);
    return mode ? [{ path, mode }] : [];
  });
  if (files.length === 0) return new Map();

  const input = files.map(({ path }) => `${JSON.stringify(path)}\n`).join("");
  const ids = (
    await git(root, ["hash-object", "-w", "--no-filters", "--stdin-paths"], { input })
  ).split("\n");
  return new Map(files.map(({ path, mode }, at) => [path, { mode, id: ids[at] ?? "" }]));
}

/** The files, among those that `isWanted` picks, that checking out `tree` would not reproduce. */
export async function strippedFiles(
  root: string,
  tree: string,
  isWanted: (path: string) => boolean = () => true,
): Promise<string[]> {
  const unfiltered = ["!filter", "-filter", ...LOSSLESS_FILTERS.map((name) => `filter=${name}`)];
  const filtered = await gitFields(root, [
    ...["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--"],
    ...unfiltered.map((attribute) => `:(exclude,attr:${attribute})`),
  ]);

  const read = treeReader(root);
  const stripped: string[] = [];
  for (const path of new Set(filtered.filter(isWanted))) {
    const entry = modeOfFile(root, path) && (await read(tree, path));
    if (!entry) continue;

    const { stdout } = await tryGit(root, ["cat-file", "--filters", `--path=${path}`, entry.id]);
    if (!stdout.equals(readFileSync(join(root, path)))) stripped.push(path);
  }
  return stripped;
}

/** The raw bytes of those `paths` that `tree`, a snapshot of the present, lacks or holds stripped. */
export async function rawFilesBeyond(
  root: string,
  tree: string,
  paths: readonly string[],
): Promise<RawEntries> {
  if (paths.length === 0) return new Map();

  const read = treeReader(root);
  const wanted = new Set(paths);
  const beyond = await strippedFiles(root, tree, (path) => wanted.has(path));
  for (const path of wanted) if (!(await read(tree, path))) beyond.push(path);
  return storeRawFiles(root, beyond);
}

/** Writes files through no filter. A file that is there keeps its permissions. */
export async function writeRawFiles(root: string, entries: RawEntries): Promise<void> {
  for (const [path, { id, mode }] of entries) {
    const file = join(root, path);
    const bytes = await gitBytes(root, ["cat-file", "blob", id]);
    if (lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) rmSync(file);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, bytes, { mode: mode === "100755" ? 0o777 : 0o666 });
  }
}
