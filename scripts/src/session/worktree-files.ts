import { readIfPresent } from "../store/files.ts";
import { statePath } from "../store/layout.ts";

export const WORKTREE_VERSION = 1;

/** Relative to the worktree: the host lets an isolated agent write nothing in the main checkout. */
export const WORKTREE_REPORT = ".orchestrator/state/report.txt";

/** Holds the `Worktree`, so that its changes can still be found after its session is gone. */
export const worktreeRecord = (path: string): string => statePath(path, "worktree.jsonl");
/** Holds the path of the project that the worktree is a copy of. */
export const projectPointer = (path: string): string => statePath(path, "project.txt");
/** Exists once the host has put an agent into the worktree. */
export const claimFile = (path: string): string => statePath(path, "claimed.txt");

/** The project that `root` is a task's worktree of, or `root` itself if it is no such worktree. */
export const projectOf = (root: string): string => readIfPresent(projectPointer(root)) ?? root;
