import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { install, installTools } from "./install.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));

/** Installs what is missing, runs a Node script from the project's root, and exits as it did. */
export function runTool(script, args) {
  installTools();
  install(join(root, "test"));

  const { status } = spawnSync(process.execPath, [join(root, script), ...args], {
    cwd: root,
    stdio: "inherit",
  });
  process.exit(status ?? 1);
}
