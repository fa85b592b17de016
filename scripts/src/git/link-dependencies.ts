import {
  constants,
  copyFileSync,
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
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

/** What tools cache among the packages. A copy must neither read nor overwrite it. */
const PACKAGE_CACHES = [".cache", ".vite", ".vite-temp", ".vitest", ".tmp"];

export function linkPath(target: string, path: string): void {
  // On Windows a symbolic link needs special rights. A junction and a hard link do not.
  if (process.platform !== "win32" || !statSync(target, { throwIfNoEntry: false })?.isFile()) {
    symlinkSync(target, path, "junction");
    return;
  }

  try {
    linkSync(target, path);
  } catch {
    // A hard link cannot lead to another drive.
    copyFileSync(target, path, constants.COPYFILE_EXCL);
  }
}

/** Whether an ignored path holds installed packages. A virtual environment may have any name. */
export function holdsDependencies(root: string, path: string): boolean {
  return DEPENDENCY_FOLDERS.includes(basename(path)) || existsSync(join(root, path, "pyvenv.cfg"));
}

/**
 * Links package by package, so that a workspace's own packages and their programs resolve to the
 * copy and not back to the original.
 */
function linkPackages(root: string, copy: string, folder: string, ignored: string[]): void {
  mkdirSync(join(copy, folder), { recursive: true });
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (!existsSync(join(root, path)) || PACKAGE_CACHES.includes(entry.name)) continue;

    if ((entry.name.startsWith("@") || entry.name === ".bin") && entry.isDirectory()) {
      linkPackages(root, copy, path, ignored);
      continue;
    }

    const real = relative(root, realpathSync(join(root, path)));
    const parts = real.split(sep);
    const isOwn = parts[0] !== ".." && !isAbsolute(real) && !parts.includes("node_modules");
    // A package that the copy's tree lacks has to be missing there. An ignored one is in no tree.
    const isInNoTree = (): boolean =>
      ignored.some((top) => `${parts.join("/")}/`.startsWith(`${top}/`));
    const isWorkspace = isOwn && (existsSync(join(copy, real)) || !isInNoTree());
    linkPath(isWorkspace ? join(copy, real) : join(root, path), join(copy, path));
  }
}

/**
 * Makes the installed, ignored dependencies of `root` usable in a copy of its files. Returns their
 * folders.
 */
export async function linkDependencies(root: string, copy: string): Promise<string[]> {
  const ignored = (await ignoredPaths(root)).map((path) => path.replace(/\/$/, ""));
  const linked: string[] = [];

  for (const folder of ignored.filter((path) => holdsDependencies(root, path))) {
    const [from, to] = [join(root, folder), join(copy, folder)];
    if (!existsSync(from) || !existsSync(dirname(to)) || existsSync(to)) continue;

    if (basename(folder) === "node_modules") linkPackages(root, copy, folder, ignored);
    // Composer's autoloader finds the project's classes from its own real path.
    else if (existsSync(join(from, "autoload.php")))
      cpSync(from, to, { recursive: true, verbatimSymlinks: true });
    else linkPath(from, to);
    linked.push(folder);
  }

  return linked;
}
