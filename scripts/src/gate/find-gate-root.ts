import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { findConfigRoot } from "../config/find-config.ts";
import { loadConfig } from "../config/load-config.ts";
import { findRepoRoot } from "../store/layout.ts";
import { detectStacks, offersCommands } from "./detect/detect-stacks.ts";
import { STANDARD_KINDS } from "./gate-plan.ts";
import { POLICY_FILE } from "./policy/policy-file.ts";
import { configuredCommand } from "./resolve-gate.ts";

function configuresCommands(folder: string): boolean {
  const config = loadConfig(folder);
  const isInFolder = config.file !== null && dirname(config.file) === folder;
  return isInFolder && STANDARD_KINDS.some((kind) => configuredCommand(config, kind) !== undefined);
}

/**
 * The project that the gate checks when it is started in `cwd`: the nearest folder in the
 * repository that configures commands, else the outermost one with a detected stack, else the
 * repository. Outside git, the search stops at the folder that has the Session Config.
 */
export function findGateRoot(cwd: string): string {
  const start = realpathSync.native(cwd);
  const repo = findRepoRoot(start) ?? findConfigRoot(start);
  if (repo === start) return start;

  const folders = [start];
  for (let folder = start; folder !== repo; folder = dirname(folder)) folders.push(dirname(folder));

  return (
    folders.find((folder) => existsSync(join(folder, POLICY_FILE)) || configuresCommands(folder)) ??
    folders.findLast((folder) => detectStacks(folder).some(offersCommands)) ??
    repo
  );
}
