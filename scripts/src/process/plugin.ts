import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * A path in the installed plugin. The launchers pass its folder in the environment, because the
 * built code may run from a cache elsewhere.
 */
export function pluginPath(...parts: string[]): string {
  const root = process.env.WAVEGATE_PLUGIN_ROOT;
  if (!root) throw new Error("Start Wavegate through scripts/wavegate.mjs or hooks/run.cjs.");
  return join(root, ...parts);
}

export function launcherPath(): string {
  return pluginPath("scripts", "wavegate.mjs");
}

export function pluginVersion(): string {
  const manifest = readFileSync(pluginPath("package.json"), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}
