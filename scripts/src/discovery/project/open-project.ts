import { matchPaths } from "../../scope/match-paths.ts";
import { listFilesUnder } from "../../store/files.ts";
import { findRepoRoot, isRecordPath } from "../../store/layout.ts";
import { listDeleted, listGitFiles } from "./list-files.ts";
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

export interface Narrowing {
  exclude?: readonly string[];
  only?: readonly string[];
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
  { exclude = [], only }: Narrowing = {},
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
  const wants = (path: string | undefined): boolean =>
    path === undefined ? !chosen : (chosen?.has(path) ?? true) && !isExcluded(path);

  return { root, inGit, files, byPath, wants, targets: files.filter((file) => wants(file.path)) };
}

/** Makes a reading of the project that is worked out once and shared between probes. */
export function shared<T>(read: (project: Project) => T): (project: Project) => T {
  const known = new WeakMap<Project, T>();
  return (project) => {
    if (!known.has(project)) known.set(project, read(project));
    return known.get(project) as T;
  };
}

/** The source files and tests to report on that people here wrote. */
export const writtenCode = shared(({ targets }) => {
  const files = targets.filter(
    ({ language, role }) => language && (role === "own" || role === "test"),
  );
  return files.filter((file) => !file.generated);
});

/** The same without tests and type declarations. */
export const productCode = shared((project) =>
  writtenCode(project).filter((file) => file.role === "own" && !/\.d\.[cm]?ts$/.test(file.name)),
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
