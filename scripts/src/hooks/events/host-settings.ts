import { homedir } from "node:os";
import { join } from "node:path";
import { readIfPresent } from "../../store/files.ts";
import { isObject, parseObject } from "../../store/json-values.ts";

/** What the user's Claude Code settings say of worktrees. */
export interface HostWorktreeSettings {
  /** A hook of the user's own makes them. */
  hasOwnHook: boolean;
  startsFromHead: boolean;
  sparsePaths: string[];
  symlinkDirectories: string[];
}

export function readHostWorktreeSettings(root: string): HostWorktreeSettings {
  const own = process.env.CLAUDE_CONFIG_DIR || join(homedir(), ".claude");
  const nearestFirst = [
    join(root, ".claude", "settings.local.json"),
    join(root, ".claude", "settings.json"),
    join(own, "settings.json"),
  ].map((file) => parseObject(readIfPresent(file) ?? "") ?? {});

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
