/** A task's private copy of the project. */
export interface Worktree {
  path: string;
  /** The tree that it was made from. */
  base: string;
  /** Dependency folders that are linked in, and so are no change of the agent's. */
  links: string[];
}
