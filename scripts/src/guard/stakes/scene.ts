import { isWithin } from "../paths.ts";
import type { GuardContext, Loss } from "../types.ts";
import { isDisposable } from "./disposable.ts";
import type { EarlierSteps } from "./earlier.ts";
import { commonGitFolder, type DirtyFile, mustHold, type RepoView } from "./repo.ts";

/** Enough to refuse. Judging each file of a large data set would take minutes. */
const MOST_FILES = 500;

/** What one step is weighed against. */
export interface Scene {
  context: GuardContext;
  earlier: EarlierSteps;
  /** The project's repository. It throws `Unprovable` where there is none. */
  project(): RepoView;
}

export const NO_LOSS: Loss = { files: [], ignored: [], commits: [], isComplete: true };

export const isLoss = ({ files, commits }: Loss): boolean => files.length + commits.length > 0;

/** The project's repository, or one of its worktrees, around a path. */
export function worktreeAt({ project }: Scene, path: string): RepoView {
  const repo = project().at(path);
  mustHold(commonGitFolder(repo.root) === commonGitFolder(project().root));
  return repo;
}

/** The loss of these files, apart from those that have a copy or can be made again. */
export function lossOfFiles(
  { context, earlier }: Scene,
  repo: RepoView,
  files: readonly DirtyFile[],
): Loss {
  const lost: DirtyFile[] = [];
  for (const file of files) {
    repo.timeLeft();
    if (earlier.isSaved(file, repo.root) || isDisposable(file, repo.root, context)) continue;
    if (lost.push(file) === MOST_FILES) break;
  }

  const paths = (some: readonly DirtyFile[]): string[] => [
    ...new Set(some.map(({ path }) => path)),
  ];
  return {
    ...NO_LOSS,
    files: paths(lost),
    isComplete: lost.length < MOST_FILES,
    ignored: paths(lost.filter(({ kind }) => kind === "ignored")),
  };
}

/** Marks a loss as incomplete if an earlier step may have put more work into the folders. */
export function withEarlierWrites(
  { earlier }: Scene,
  folders: readonly string[],
  loss: Loss,
): Loss {
  const isUnchanged =
    !earlier.ranUnknownProgram &&
    !earlier.filledTree &&
    folders.every((folder) => earlier.writesIn(folder).length === 0);
  return { ...loss, isComplete: loss.isComplete && isUnchanged };
}

export const overlapsAny = (paths: readonly string[], path: string): boolean =>
  paths.some((other) => isWithin(other, path) || isWithin(path, other));
