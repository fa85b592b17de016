import { parse } from "diff2html";
import type { DiffBlock } from "diff2html/lib-esm/types";
import { tryGit } from "../../git/git.ts";
import { findSessionCommits } from "../../learning/sessions/commit.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import type { DiffView } from "../views.ts";

const FILES_SHOWN = 100;
const LINES_PER_FILE = 2000;
const LINES_SHOWN = 8000;
const LINE_LENGTH = 5000;
const SEARCH_KEPT_MS = 30_000;
/**
 * A journal may come with a clone, so a revision from it must never be able to pass for a git
 * option.
 */
const REVISION = /^(?:[\da-f]{40,64}|refs\/wavegate\/[\w./-]+)\^?$/;

export type TreeRange = [from: string, to: string];

export const noDiff = (note: string): DiffView => ({ files: [], note });

/**
 * Masks the old and the new text of a hunk, each as a whole and without the `+` or `-` column, so
 * that a private key of many lines is found.
 */
async function maskBlock({ lines }: DiffBlock): Promise<void> {
  const sides = ["+", "-"].map((other) =>
    lines.filter(({ content }) => !content.startsWith(other)),
  );
  const masked = await Promise.all(
    sides.map((side) => maskSecrets(side.map(({ content }) => content.slice(1)).join("\n"))),
  );

  for (const [which, side] of sides.entries()) {
    const texts = masked[which]?.split("\n") ?? [];
    for (const [at, line] of side.entries()) {
      if (texts[at]?.includes("[secret]")) line.content = `${line.content[0]}${texts[at]}`;
    }
  }
}

async function readDiff(
  root: string,
  range: TreeRange,
  paths: string[],
): Promise<DiffView | undefined> {
  if (!range.every((revision) => REVISION.test(revision))) return undefined;

  const options = ["-p", "-r", "--no-renames", "--no-ext-diff", "--no-textconv", "--no-color"];
  const shown = paths.slice(0, FILES_SHOWN);
  const args = [
    "--literal-pathspecs",
    "-c",
    "core.quotePath=false",
    "diff-tree",
    ...options,
    ...range,
    "--",
    ...shown,
  ];

  const { exitCode, stdout } = await tryGit(root, args);
  if (exitCode !== 0) return undefined;

  const parsed = parse(stdout.toString(), {
    diffMaxChanges: LINES_PER_FILE,
    diffMaxLineLength: LINE_LENGTH,
  });
  let linesLeft = LINES_SHOWN;
  const files = parsed.filter(({ blocks }) => {
    linesLeft -= blocks.reduce((sum, { lines }) => sum + lines.length, 0);
    return linesLeft >= 0;
  });
  await Promise.all(files.flatMap(({ blocks }) => blocks.map(maskBlock)));
  const hidden = paths.length - shown.length + parsed.length - files.length;

  return { files, note: hidden > 0 ? `${hidden} more of its files are not shown.` : null };
}

let lastSearch: { key: string; until: number; commits: Promise<string[]> } | undefined;

/**
 * The session's commit. Finding it reads all of git's history, so the result is cached briefly for
 * the session's other tasks.
 */
async function commitOf(root: string, session: string): Promise<string | undefined> {
  const key = `${root}\n${session}`;
  if (lastSearch?.key !== key || lastSearch.until < Date.now()) {
    lastSearch = {
      key,
      until: Date.now() + SEARCH_KEPT_MS,
      commits: findSessionCommits(root, session),
    };
  }
  return (await lastSearch.commits)[0];
}

/**
 * A task's changes: between its own trees for as long as git keeps them, and after that from the
 * session's commit.
 */
export async function taskDiff(
  root: string,
  session: string,
  range: TreeRange | undefined,
  paths: string[],
): Promise<DiffView> {
  if (paths.length === 0) return noDiff("It changed no file.");

  const own = range && (await readDiff(root, range, paths));
  if (own) return own;

  const commit = await commitOf(root, session);
  const committed = commit && (await readDiff(root, [`${commit}^`, commit], paths));
  if (!committed || committed.files.length === 0) {
    return noDiff("Its changes are no longer in this clone.");
  }

  const note = "From the session's commit, so it includes what other tasks changed in these files.";
  return { ...committed, note: [note, committed.note].filter(Boolean).join(" ") };
}
