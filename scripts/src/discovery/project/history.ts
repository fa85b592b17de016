import { gitIfAny, tryGit } from "../../git/git.ts";
import { DAY_MS } from "../../text/days.ts";
import { foldersUp, type Project, perProject } from "./open-project.ts";

/** A time in the past, in a form that git's `--since` and `--before` accept. */
export function daysAgo(days: number): string {
  return `@${Math.max(0, Math.floor((Date.now() - days * DAY_MS) / 1000))} +0000`;
}

export function requireGit({ inGit }: Project): void {
  if (!inGit) throw new Error("It needs git history, and this folder is not a git repository.");
}

/** A note for the probe's report if the clone lacks part of its history. */
export const historyGaps = perProject(async ({ root }) =>
  (await gitIfAny(root, ["rev-parse", "--is-shallow-repository"])) === "true"
    ? ["The clone is shallow, so older history was not seen. Run: git fetch --unshallow"]
    : [],
);

/** Those of the paths that git ignores: build output and local files, which may well be absent. */
export async function ignoredAmong(
  { root, inGit }: Project,
  paths: readonly string[],
): Promise<Set<string>> {
  if (!inGit || paths.length === 0) return new Set();

  // Each is asked about as a folder too, since a rule such as `dist/` matches only folders.
  const input = paths.map((path) => `${path}\0${path}/\0`).join("");
  const { stdout } = await tryGit(root, ["check-ignore", "-z", "--stdin", "--no-index"], { input });
  return new Set(stdout.toString().split(/\/?\0/));
}

/** The files and folders that recent commits deleted or renamed, and the files' bare names. */
export const removedPaths = perProject(async ({ root, inGit }) => {
  if (!inGit) return new Set<string>();

  const options = [
    "-z",
    "--name-only",
    "--relative",
    "--no-renames",
    "--diff-filter=D",
    "--no-show-signature",
  ];

  const log = await gitIfAny(root, [
    "log",
    ...options,
    "--max-count=500",
    "--since=2.years",
    "--format=",
  ]);
  const paths = (log ?? "").split(/\0\n*/).filter(Boolean);
  return new Set(
    paths.flatMap((path) => [...foldersUp(path), path.slice(path.lastIndexOf("/") + 1)]),
  );
});
