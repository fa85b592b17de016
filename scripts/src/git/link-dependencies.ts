import { existsSync, mkdirSync, readdirSync, realpathSync, statSync, symlinkSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { ignoredPaths } from "./entries.ts";

const DEPENDENCY_FOLDERS = [
  "node_modules",
  ".venv",
  "venv",
  "vendor",
  ".bundle",
  ".dart_tool",
  "Pods",
  "deps",
  ".yarn",
];

function link(target: string, path: string): void {
  // The type matters only on Windows, where a junction needs no special rights.
  const isFile = statSync(target, { throwIfNoEntry: false })?.isFile();
  symlinkSync(target, path, isFile ? "file" : "junction");
}

/**
 * Links package by package, so that a workspace's own packages resolve to the copy and not back to
 * the original.
 */
function linkPackages(root: string, copy: string, folder: string): void {
  mkdirSync(join(copy, folder), { recursive: true });
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (!existsSync(join(root, path))) continue;

    if (entry.name.startsWith("@") && entry.isDirectory()) {
      linkPackages(root, copy, path);
    } else {
      const real = relative(root, realpathSync(join(root, path)));
      const isWorkspace =
        !real.startsWith("..") &&
        !real.split(sep).includes("node_modules") &&
        existsSync(join(copy, real));
      link(isWorkspace ? join(copy, real) : join(root, path), join(copy, path));
    }
  }
}

/**
 * Makes the installed, ignored dependencies of `root` usable in a copy of its files. Returns their
 * folders.
 */
export async function linkDependencies(root: string, copy: string): Promise<string[]> {
  const ignored = await ignoredPaths(root);
  const folders = ignored
    .map((path) => path.replace(/\/$/, ""))
    .filter((path) => DEPENDENCY_FOLDERS.includes(basename(path)));
  const wanted = folders.filter(
    (folder) => existsSync(join(copy, dirname(folder))) && !existsSync(join(copy, folder)),
  );

  for (const folder of wanted) {
    if (basename(folder) === "node_modules") linkPackages(root, copy, folder);
    else link(join(root, folder), join(copy, folder));
  }

  return wanted;
}
