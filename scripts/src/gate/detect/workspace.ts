import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import picomatch from "picomatch";
import { listOf, objectAt, parseObject } from "../../store/json-values.ts";
import { type ProjectFiles, projectFiles } from "./project-files.ts";

const DEEPEST_MEMBER = 5;

export interface WorkspaceMember {
  /** Its package's name, or its path where it has none. */
  name: string;
  /** Relative to the workspace's root, with forward slashes. */
  path: string;
  /** An absolute path. */
  folder: string;
}

/** The list under `packages:`, read without loading a YAML parser on each run of the gate. */
function pnpmPatterns(text: string): string[] {
  const list = /^["']?packages["']? *:(.*(?:\r?\n(?:[ \t#\]-].*)?)*)/m.exec(text)?.[1] ?? "";
  return list
    .replace(/(^|\s)#.*/g, "")
    .split(/[\n[\]]|,(?![^{]*\})/)
    .map((item) =>
      item
        .trim()
        .replace(/^- */, "")
        .replace(/^["']|["']$/g, ""),
    )
    .filter(Boolean);
}

function memberPatterns(files: ProjectFiles): string[] {
  if (files.first("pnpm-workspace.yaml")) return pnpmPatterns(files.text("pnpm-workspace.yaml"));

  const declared = parseObject(files.text("package.json"))?.workspaces;
  const lerna = files.first("lerna.json") && parseObject(files.text("lerna.json"))?.packages;
  const patterns = Array.isArray(declared) ? declared : (objectAt(declared).packages ?? lerna);
  return listOf(patterns).filter((pattern) => typeof pattern === "string");
}

/** The folders that match a list of globs and hold `manifest`. A glob with `!` takes some out. */
export function foldersMatching(
  files: ProjectFiles,
  patterns: readonly string[],
  manifest: string,
): string[] {
  const tidy = (pattern: string): string => posix.normalize(pattern).replace(/\/$/, "");
  const excluded = patterns.filter((pattern) => /^!./.test(pattern)).map((p) => tidy(p.slice(1)));
  const isExcluded = excluded.length > 0 ? picomatch(excluded) : () => false;

  const below = (path: string, depth: number): string[] => {
    const names = depth > 0 ? files.list(path) : [];
    const inner = names.filter((name) => name !== "node_modules" && !name.startsWith("."));
    return [path, ...inner.flatMap((name) => below(posix.join(path, name), depth - 1))];
  };

  const expand = (pattern: string): string[] => {
    const { base, glob, isGlob } = picomatch.scan(pattern);
    if (!isGlob) return [pattern];
    const depth = glob.includes("**") ? DEEPEST_MEMBER : glob.split("/").length;
    const matches = picomatch(pattern);
    return below(base || ".", depth)
      .filter((path) => matches(path))
      .sort();
  };

  const found = patterns.filter((pattern) => /^[^!]/.test(pattern)).flatMap((p) => expand(tidy(p)));
  return [...new Set(found)].filter(
    (path) => path !== "." && !isExcluded(path) && existsSync(join(files.folder, path, manifest)),
  );
}

/** The packages of the npm, pnpm, Yarn, Bun or Lerna workspace whose root is `folder`. */
export function workspaceMembers(folder: string): WorkspaceMember[] {
  const files = projectFiles(folder);
  return foldersMatching(files, memberPatterns(files), "package.json").map((path) => {
    const name = parseObject(files.text(`${path}/package.json`))?.name;
    return { name: typeof name === "string" ? name : path, path, folder: join(folder, path) };
  });
}
