import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { findConfigRoot } from "../config/find-config.ts";
import { loadConfig } from "../config/load-config.ts";
import { findRepoRoot } from "../store/layout.ts";
import { detectStacks, offersCommands } from "./detect/detect-stacks.ts";
import { STANDARD_KINDS } from "./gate-plan.ts";
import { POLICY_FILE } from "./policy/policy-file.ts";
import { configuredCommand } from "./resolve-gate.ts";

function namesCommands(folder: string): boolean {
  const config = loadConfig(folder);
  const isOwn = config.file !== null && dirname(config.file) === folder;
  return isOwn && STANDARD_KINDS.some((kind) => configuredCommand(config, kind) !== undefined);
}

/**
 * The project that the gate checks when it is started in `cwd`: the nearest folder of the repository that states
 * commands, else the outermost with a stack, else the repository. Outside git, Session Config marks the top.
 */
export function findGateRoot(cwd: string): string {
  const start = realpathSync.native(cwd);
  const repo = findRepoRoot(start) ?? findConfigRoot(start);
  if (repo === start) return start;

  const folders = [start];
  for (let folder = start; folder !== repo; folder = dirname(folder)) folders.push(dirname(folder));
  return (
    folders.find((folder) => existsSync(join(folder, POLICY_FILE)) || namesCommands(folder)) ??
    folders.findLast((folder) => detectStacks(folder).some(offersCommands)) ??
    repo
  );
}
