import { readClaudeSettings } from "../../config/claude-settings.ts";
import { isObject } from "../../store/json-values.ts";

/** What the user's Claude Code settings say of worktrees. */
export interface HostWorktreeSettings {
  /** A hook of the user's own makes them. */
  hasOwnHook: boolean;
  startsFromHead: boolean;
  sparsePaths: string[];
  symlinkDirectories: string[];
}

export function readHostWorktreeSettings(root: string): HostWorktreeSettings {
  const nearestFirst = readClaudeSettings(root);

  const values = (key: string): unknown[] =>
    nearestFirst.flatMap(({ worktree }) => (isObject(worktree) ? (worktree[key] ?? []) : []));
  const folders = (key: string): string[] =>
    [...new Set(values(key))]
      .filter((path) => typeof path === "string")
      .filter((path) => path && !/^([/\\]|\w:)|(^|[/\\])\.\.([/\\]|$)/.test(path));

  return {
    hasOwnHook: nearestFirst.some(({ hooks }) => isObject(hooks) && hooks.WorktreeCreate),
    startsFromHead: values("baseRef")[0] === "head",
    sparsePaths: folders("sparsePaths"),
    symlinkDirectories: folders("symlinkDirectories"),
  };
}
