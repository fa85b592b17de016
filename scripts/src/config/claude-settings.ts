import { homedir } from "node:os";
import { join } from "node:path";
import { readIfPresent } from "../store/files.ts";
import { isObject, type JsonObject, parseObject } from "../store/json-values.ts";

/** Claude Code's settings for a project, the one that takes precedence first. */
export function readClaudeSettings(root: string): JsonObject[] {
  const own = process.env.CLAUDE_CONFIG_DIR || join(homedir(), ".claude");
  return [
    join(root, ".claude", "settings.local.json"),
    join(root, ".claude", "settings.json"),
    join(own, "settings.json"),
  ].map((file) => parseObject(readIfPresent(file) ?? "") ?? {});
}

/** Whether the agents' shell commands can write only in the project. */
export function isSandboxEnabled(root: string): boolean {
  try {
    const values = readClaudeSettings(root).flatMap(({ sandbox }) =>
      isObject(sandbox) ? (sandbox.enabled ?? []) : [],
    );
    return values[0] === true;
  } catch {
    // The sandbox covers a missing settings file with one that cannot be read.
    return true;
  }
}
