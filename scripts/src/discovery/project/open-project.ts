import { gitFields } from "../../git/git.ts";
import { matchPaths } from "../../scope/match-paths.ts";
import { listFilesUnder } from "../../store/files.ts";
import { findRepoRoot, isRecordPath } from "../../store/layout.ts";
import { ProjectFile } from "./project-file.ts";

/** One listing of the project, which all probes share. */
export interface Project {
  root: string;
  inGit: boolean;
  /** Every file. An excluded one still counts as a test, an importer or a link's target. */
  files: ProjectFile[];
  byPath: ReadonlyMap<string, ProjectFile>;
  /** Whether findings are wanted for a path; undefined asks about findings that have no file. */
  wants(path: string | undefined): boolean;
  /** The files to report on. */
  targets: ProjectFile[];
}

export interface ProjectFilter {
  exclude?: readonly string[];
  only?: readonly string[];
}

/** Tracked files, and untracked ones that git does not ignore. */
async function listGitFiles(root: string): Promise<{ tracked: string[]; untracked: string[] }> {
  const entries = await gitFields(root, ["ls-files", "-z", "-t", "-c", "-o", "--exclude-standard"]);
  const tracked: string[] = [];
  const untracked: string[] = [];

  for (const entry of entries) {
    // `-t` tags each entry: "?" is untracked, and "S" is outside a sparse checkout.
    if (entry.startsWith("?")) untracked.push(entry.slice(2));
    else if (!entry.startsWith("S")) tracked.push(entry.slice(2));
  }
  return { tracked, untracked };
}

/** Tracked files that were deleted. git checks every file for this, so it is a separate call. */
function listDeleted(root: string): Promise<string[]> {
  return gitFields(root, ["ls-files", "-z", "-d"]);
}

async function listFiles(root: string, inGit: boolean): Promise<Map<string, ProjectFile>> {
  const { tracked, untracked } = inGit
    ? await listGitFiles(root)
    : { tracked: [], untracked: listFilesUnder(root, (name) => name !== "node_modules") };
  const byPath = new Map<string, ProjectFile>();

  const add = (path: string, isTracked: boolean): void => {
    if (!isRecordPath(path)) byPath.set(path, new ProjectFile(root, path, isTracked));
  };

  for (const path of tracked) add(path, true);
  for (const path of untracked) add(path, false);
  return byPath;
}

export async function openProject(
  root: string,
  { exclude = [], only }: ProjectFilter = {},
): Promise<Project> {
  const inGit = findRepoRoot(root) !== undefined;
  const [byPath, deleted] = await Promise.all([
    listFiles(root, inGit),
    inGit ? listDeleted(root) : [],
  ]);
  for (const path of deleted) byPath.delete(path);

  const files = [...byPath.values()];
  const isExcluded = matchPaths(exclude);
  const chosen = only && new Set(only);
  const wants = (path: string | undefined): boolean => {
    if (path === undefined) return !chosen;
    return (chosen?.has(path) ?? true) && !isExcluded(path);
  };

  return { root, inGit, files, byPath, wants, targets: files.filter((file) => wants(file.path)) };
}

/** Caches a function's result for each project, so that probes share the work. */
export function perProject<T>(read: (project: Project) => T): (project: Project) => T {
  const known = new WeakMap<Project, T>();
  return (project) => {
    if (!known.has(project)) known.set(project, read(project));
    return known.get(project) as T;
  };
}

/** The source files and tests to report on: not vendored, generated or samples. */
export const handwrittenCode = perProject(({ targets }) => {
  const files = targets.filter(
    ({ language, role }) => language && (role === "own" || role === "test"),
  );
  return files.filter((file) => !file.generated);
});

/** `handwrittenCode` without tests and type declarations. */
export const productCode = perProject((project) =>
  handwrittenCode(project).filter(
    (file) => file.role === "own" && !/\.d\.[cm]?ts$/.test(file.name),
  ),
);

/** A folder and each of its parents, ending with "" for the root. */
export function foldersUp(folder: string): string[] {
  return folder === ""
    ? [""]
    : [folder, ...foldersUp(folder.slice(0, Math.max(folder.lastIndexOf("/"), 0)))];
}

/** Groups in order of first appearance. */
export function groupBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
