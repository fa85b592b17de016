import { spawnSync } from "node:child_process";
import { dirname } from "node:path";
import { pathBelow } from "../../guard/paths.ts";
import type { Loss } from "../../guard/types.ts";
import { launcherPath } from "../../process/plugin.ts";
import { quotePosix } from "../../process/quote.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { parseObject } from "../../store/json-values.ts";
import { findRepoRoot } from "../../store/layout.ts";
import { textOf } from "../payload.ts";

const TIME_LIMIT_MS = 30_000;
/** More paths than these would not fit on a command line, or be read in a prompt. */
const MOST_INCLUDED = 100;
const MOST_SHOWN = 5;

export interface SavedFiles {
  /** The commands that bring the files back. */
  waysBack: string[];
  /** The files at stake that no snapshot holds. */
  unsaved: string[];
}

/** The hook is synchronous and git's plumbing is not, so the CLI takes the snapshot. */
function snapshotRepo(root: string, label: string, loss: Loss, project: string): SavedFiles {
  const names = (paths: string[]): string[] => paths.flatMap((path) => pathBelow(root, path) ?? []);
  const ignored = names(loss.ignored);
  const include = ignored.slice(0, MOST_INCLUDED).map((name) => `--include=${name}`);
  const { status, stdout } = spawnSync(
    process.execPath,
    [launcherPath(), "snapshot", "create", label, "--json", ...include],
    { cwd: root, encoding: "utf8", timeout: TIME_LIMIT_MS, windowsHide: true },
  );

  const files = names(loss.files);
  const { name, left_out } = (status === 0 && parseObject(stdout)) || {};
  if (!textOf(name)) return { waysBack: [], unsaved: files };

  const leftOut = [
    ...(Array.isArray(left_out) ? left_out.map(textOf) : []),
    ...ignored.slice(MOST_INCLUDED),
  ];
  const paths = files.length <= MOST_SHOWN && loss.isComplete ? files : [];
  // A worktree may be gone by then, and its snapshot is in the project's repository too.
  const restore = wavegateCommand("snapshot", "restore", textOf(name), ...paths);
  return {
    waysBack: [
      `cd ${quotePosix(root)} && ${restore}${root === project ? "" : " (or in any worktree of it)"}`,
    ],
    unsaved: leftOut.filter((path) => files.some((file) => `${path}/`.startsWith(`${file}/`))),
  };
}

/** Takes a snapshot of each repository that holds a file at stake, or else of the project. */
export function saveFilesAtStake(project: string, label: string, loss: Loss): SavedFiles {
  const byRoot = new Map<string | undefined, string[]>();
  for (const file of loss.files) {
    const root = findRepoRoot(dirname(file));
    if (!byRoot.has(root)) byRoot.set(root, []);
    byRoot.get(root)?.push(file);
  }
  if (byRoot.size === 0) byRoot.set(findRepoRoot(project), []);

  const saved = [...byRoot].map(([root, files]) =>
    root
      ? snapshotRepo(root, label, { ...loss, files }, project)
      : { waysBack: [], unsaved: files },
  );
  return {
    waysBack: saved.flatMap(({ waysBack }) => waysBack),
    unsaved: saved.flatMap(({ unsaved }) => unsaved),
  };
}
