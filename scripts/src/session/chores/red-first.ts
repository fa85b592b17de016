import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { diffTrees } from "../../git/diff.ts";
import { git } from "../../git/git.ts";
import { linkDependencies } from "../../git/link-dependencies.ts";
import { withOverlay } from "../../git/trees.ts";
import { isTestPath } from "../../source/test-files.ts";

/**
 * Runs `work` in a scratch folder that holds the code as it was before a task, with the task's
 * tests as they are now. Without those tests, a command would fail there only because its test file
 * is missing.
 */
export async function withCodeBefore<T>(
  root: string,
  trees: { before: string; now: string },
  changed: readonly string[],
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const changes = await diffTrees(root, trees.before, trees.now);
  const tests = changes.filter(({ path }) => changed.includes(path) && isTestPath(path));
  const testEntries = new Map(tests.map(({ path, after }) => [path, after]));
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "wavegate-before-")));

  try {
    await withOverlay(root, trees.before, testEntries, (index) =>
      git(root, ["checkout-index", "--all", `--prefix=${folder}/`], index),
    );
    await linkDependencies(root, folder);

    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
