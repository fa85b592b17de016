import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { git, gitFields, gitIfAny, gitLines } from "../../git/git.ts";
import { linkDependencies, linkPath } from "../../git/link-dependencies.ts";
import { withOverlay } from "../../git/trees.ts";
import { envForCopy } from "./copy-env.ts";
import { type IgnoredChoice, supplyIgnored } from "./ignored-files.ts";

export interface ScratchCopy {
  folder: string;
  /** To add to a command's environment. */
  env: NodeJS.ProcessEnv;
}

/**
 * Makes the copy a repository of its own that borrows the original's objects, since builds and
 * linters ask git for versions and file lists. Nothing done in it reaches the original.
 */
async function lendHistory(root: string, copy: string, tree: string): Promise<void> {
  const asked = ["rev-parse", "--git-common-dir", "--show-object-format"];
  const [common = ".git", format = "sha1"] = await gitLines(root, asked);
  const [from, to] = [resolve(root, common), join(copy, ".git")];

  await git(copy, ["init", "--quiet", "--template=", `--object-format=${format}`]);
  writeFileSync(join(to, "objects", "info", "alternates"), `${join(from, "objects")}\n`);
  if (existsSync(join(from, "shallow"))) copyFileSync(join(from, "shallow"), join(to, "shallow"));

  const refs = ["refs/heads", "refs/remotes", "refs/tags"];
  const listed = await gitLines(root, [
    "for-each-ref",
    "--format=%(objectname) %(refname)",
    ...refs,
  ]);
  writeFileSync(join(to, "packed-refs"), listed.map((line) => `${line}\n`).join(""));
  const head = await gitIfAny(root, ["rev-parse", "--verify", "--quiet", "HEAD"]);
  if (head) writeFileSync(join(to, "HEAD"), `${head}\n`);
  await git(copy, ["read-tree", tree]);
}

/** A tree holds only the commit id of a submodule, so its files are the original's. */
async function linkSubmodules(root: string, copy: string): Promise<void> {
  if (!existsSync(join(copy, ".gitmodules"))) return;
  for (const line of await gitFields(copy, ["ls-files", "--stage", "-z"])) {
    const path = line.slice(line.indexOf("\t") + 1);
    if (!line.startsWith("160000") || !existsSync(join(root, path))) continue;
    rmdirSync(join(copy, path));
    linkPath(join(root, path), join(copy, path));
  }
}

/** Runs `work` on a scratch folder that holds `tree`, and removes the folder afterwards. */
export async function withScratchCopy<T>(
  root: string,
  tree: string,
  ignored: IgnoredChoice,
  work: (copy: ScratchCopy) => Promise<T>,
): Promise<T> {
  const parent = realpathSync.native(mkdtempSync(join(tmpdir(), "wavegate-copy-")));
  // Some tools take the project's name from its folder.
  const folder = join(parent, basename(root));

  try {
    mkdirSync(folder);
    await withOverlay(root, tree, new Map(), (index) =>
      git(root, ["checkout-index", "--all", `--prefix=${folder}/`], index),
    );
    await lendHistory(root, folder, tree);
    await linkSubmodules(root, folder);
    await supplyIgnored(root, folder, ignored);

    // A rule such as `.venv/` matches a folder, but not a link to one.
    const links = await linkDependencies(root, folder);
    mkdirSync(join(folder, ".git", "info"), { recursive: true });
    writeFileSync(
      join(folder, ".git", "info", "exclude"),
      links.map((path) => `/${path}\n`).join(""),
    );

    return await work({ folder, env: envForCopy(root, folder, parent) });
  } finally {
    rmSync(parent, { recursive: true, force: true, maxRetries: 3 });
  }
}
