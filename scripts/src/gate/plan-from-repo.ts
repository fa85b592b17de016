import { posix } from "node:path";
import { type LoadedConfig, loadConfig } from "../config/load-config.ts";
import { relativePosix } from "../text/slashes.ts";
import { findGateRoot } from "./find-gate-root.ts";
import type { GatePlan } from "./gate-plan.ts";
import { resolveGate } from "./resolve-gate.ts";

/**
 * The checks that `wavegate gate` runs in `cwd`, with paths from the repository's root, where a
 * session works. `config` is the root's.
 */
export function planFromRepo(repo: string, config: LoadedConfig, cwd: string): GatePlan {
  const project = findGateRoot(cwd);
  const folder = relativePosix(repo, project);
  if (folder === "" || folder.startsWith("..")) return resolveGate(repo, config);

  const plan = resolveGate(project, loadConfig(project));
  const fromRepo = (path: string): string => posix.join(folder, path);
  const patterns = (paths: string[]): string[] => paths.map(fromRepo);

  return {
    ...plan,
    folder,
    checks: plan.checks.map((check) => ({
      ...check,
      cwd: fromRepo(check.cwd),
      paths: patterns(check.paths),
    })),
    parts: plan.parts?.map(fromRepo),
    unchecked: plan.unchecked?.map((gap) => ({ ...gap, path: fromRepo(gap.path) })),
    scanExclude: patterns(plan.scanExclude),
  };
}
