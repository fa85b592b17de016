import { readFileSync } from "node:fs";
import { join } from "node:path";

/** A path in the installed plugin. The launchers name its folder, since the build may live in a cache. */
export function pluginPath(...parts: string[]): string {
  const root = process.env.WAVEGATE_PLUGIN_ROOT;
  if (!root) throw new Error("Start Wavegate through scripts/wavegate.mjs or hooks/run.cjs.");
  return join(root, ...parts);
}

export function launcherPath(): string {
  return pluginPath("scripts", "wavegate.mjs");
}

export function pluginVersion(): string {
  return (JSON.parse(readFileSync(pluginPath("package.json"), "utf8")) as { version: string })
    .version;
}
