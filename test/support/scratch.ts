import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { onTestFinished } from "vitest";

export type Files = Record<string, string | Buffer>;

export function writeFiles(root: string, files: Files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

/**
 * A session's worker may still be writing here. `rmSync`'s own retries do not list a folder again,
 * so they never see what it added meanwhile.
 */
async function removeFolder(root: string, triesLeft = 20): Promise<void> {
  try {
    rmSync(root, { recursive: true, force: true });
  } catch (cause) {
    if (triesLeft === 0) throw cause;
    await setTimeout(100);
    await removeFolder(root, triesLeft - 1);
  }
}

/** A temp folder that is removed when the calling test ends. */
export function scratchDir(files: Files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "wavegate-test-")));
  onTestFinished(() => removeFolder(root));
  writeFiles(root, files);
  return root;
}
