import { readIfPresent } from "../store/files.ts";
import { statePath } from "../store/layout.ts";

export const WORKTREE_VERSION = 1;

/** The host lets an isolated agent write nothing in the main checkout, so its report is written here. */
export const WORKTREE_REPORT = ".orchestrator/state/report.txt";

/** Holds the `Worktree`, so that it can be judged when its session is gone. */
export const worktreeRecord = (path: string): string => statePath(path, "worktree.jsonl");
export const projectPointer = (path: string): string => statePath(path, "project.txt");
/** Exists once the host has put an agent into the worktree. */
export const claimFile = (path: string): string => statePath(path, "claimed.txt");

/** The project that a folder is a task's copy of; else the folder itself. */
export const projectOf = (root: string): string => readIfPresent(projectPointer(root)) ?? root;
