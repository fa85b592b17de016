import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TreeEntry } from "./diff.ts";
import { git, gitBytes, tryGit } from "./git.ts";

/** One side of a three-way merge. Undefined where the file is absent. */
type Side = TreeEntry | undefined;

export const isSameEntry = (a: Side, b: Side): boolean => a?.id === b?.id && a?.mode === b?.mode;

/** A regular file, and not a symlink or a submodule. */
const isFile = (side: Side): side is TreeEntry => side?.mode.startsWith("100") === true;

/** Applies the change from `base` to `theirs` on top of `ours`. */
export async function mergeEntry(
  root: string,
  base: Side,
  ours: Side,
  theirs: Side,
): Promise<Side | "conflict"> {
  if (isSameEntry(base, ours) || isSameEntry(ours, theirs)) return theirs;
  if (isSameEntry(base, theirs)) return ours;
  if (!isFile(base) || !isFile(ours) || !isFile(theirs)) return "conflict";

  const folder = mkdtempSync(join(tmpdir(), "wavegate-merge-"));
  try {
    const files = await Promise.all(
      [ours, base, theirs].map(async ({ id }, at) => {
        writeFileSync(join(folder, `${at}`), await gitBytes(root, ["cat-file", "blob", id]));
        return join(folder, `${at}`);
      }),
    );

    const { exitCode, stdout } = await tryGit(root, [
      "merge-file",
      "--stdout",
      "--quiet",
      ...files,
    ]);
    if (exitCode !== 0) return "conflict";

    const id = await git(root, ["hash-object", "-w", "--no-filters", "--stdin"], { input: stdout });
    return { id, mode: base.mode === theirs.mode ? ours.mode : theirs.mode };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
