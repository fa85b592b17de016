import { existsSync, lstatSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { pluginPath } from "../../process/plugin.ts";
import { writeAtomic } from "../../store/files.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { requireFolder } from "../plugin/files.ts";
import { type Layout, MANIFEST, PLUGIN_LAYOUT, PROJECT_LAYOUT } from "../plugin/layout.ts";

export interface Target {
  root: string;
  layout: Layout;
}

/** What a scaffold did, with paths from `root`. */
export interface Scaffold {
  root: string;
  created: string[];
  changed: string[];
  next: string;
}

/**
 * Where new files go: the named folder, else the nearest plugin inside the current repository, else
 * the repository.
 */
export function findTarget(folder: string | undefined): Target {
  const start = requireFolder(folder ?? ".");
  const top = folder === undefined ? findProjectRoot(start) : start;
  for (let root = resolve(start); ; root = dirname(root)) {
    if (existsSync(join(root, MANIFEST))) return { root, layout: PLUGIN_LAYOUT };
    if (root === top || dirname(root) === root) return { root: top, layout: PROJECT_LAYOUT };
  }
}

export function requireName(name: string): void {
  if (/^[a-z0-9]+(-[a-z0-9]+)*$/.test(name) && name.length <= 64) return;
  throw new WavegateError("bad-name", `"${name}" cannot be a name.`, {
    hint: "Use up to 64 lower-case letters, digits and single dashes, such as release-notes.",
  });
}

export function nameTaken(holder: string): WavegateError {
  return new WavegateError("name-taken", `${holder} already has that name. Nothing was written.`, {
    hint: "Choose another name, or edit what is there.",
    exitCode: 2,
  });
}

/** Writes a template with its `{{key}}` placeholders filled in. It never replaces a file. */
export function createFrom(
  template: string,
  { root }: Target,
  file: string,
  values: Record<string, string>,
): void {
  if (lstatSync(join(root, file), { throwIfNoEntry: false })) throw nameTaken(file);
  const source = readFileSync(pluginPath("templates", "scaffold", template), "utf8");
  writeAtomic(
    join(root, file),
    source.replace(/\{\{(\w+)\}\}/g, (placeholder, key: string) => values[key] ?? placeholder),
  );
}
