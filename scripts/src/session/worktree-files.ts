import { readIfPresent } from "../store/files.ts";
import { statePath } from "../store/layout.ts";

/** A task's private copy of the project. */
export interface Worktree {
  path: string;
  /** The tree that it was made from. */
  base: string;
  /** Dependency folders that are linked in, and so are no change of the agent's. */
  links: string[];
}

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
