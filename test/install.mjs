import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, parse, relative } from "node:path";
import launcher from "../scripts/launcher/dist.cjs";
import { hasDependencies, whileLocked } from "../scripts/launcher/set-up.cjs";

const ROOT_MODULES = join(launcher.pluginRoot, "node_modules");
const TOOLS = join(launcher.pluginRoot, "test", "tools");
const TOOL_MODULES = join(TOOLS, "node_modules");

const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** Runs `npm ci` in a folder unless its lockfile is already installed in full. */
export function install(folder, flags = []) {
  const marker = join(folder, "node_modules", ".installed-lockfile");
  const lockfile = createHash("sha256")
    .update(readFileSync(join(folder, "package-lock.json")))
    .digest("hex");
  if (existsSync(marker) && readFileSync(marker, "utf8") === lockfile) return;

  const args = ["ci", "--include=dev", "--no-audit", "--no-fund", ...flags];
  const { status } = spawnSync("npm", args, {
    cwd: folder,
    // Standard output belongs to the command that needed the install.
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
  });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(marker, lockfile);
}

function linkTool(name) {
  const [link, target] = [join(ROOT_MODULES, name), join(TOOL_MODULES, name)];
  if (existsSync(link) && realpathSync(link) === realpathSync(target)) return;

  // The entries of .bin name their scripts by relative paths, which hold in the root too.
  const programs = Object.keys(manifestIn(target).bin ?? {});
  for (const entry of readdirSync(join(TOOL_MODULES, ".bin"))) {
    if (!programs.includes(parse(entry).name)) continue;
    const copy = join(ROOT_MODULES, ".bin", entry);
    rmSync(copy, { force: true });
    cpSync(join(TOOL_MODULES, ".bin", entry), copy, { verbatimSymlinks: true });
  }

  rmSync(link, { recursive: true, force: true });
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(relative(dirname(link), target), link, "junction");
}

/**
 * Installs the root package and test/tools, and links each tool into the root's node_modules, where
 * npm's scripts, imports and editors look for it.
 */
export function installTools() {
  // The gate starts lint, types and tests together.
  whileLocked(join(launcher.pluginRoot, "dist.lock"), () => {
    if (!hasDependencies(launcher.pluginRoot)) install(launcher.pluginRoot, ["--ignore-scripts"]);
    install(TOOLS, ["--ignore-scripts"]);
    Object.keys(manifestIn(TOOLS).devDependencies).forEach(linkTool);
  });
}
