import { isObject, type JsonObject, parseObject } from "../../store/json-lines.ts";
import { foldersUp, type Project, shared } from "./open-project.ts";
import type { ProjectFile } from "./project-file.ts";

export interface NodePackage {
  file: ProjectFile;
  /** Undefined where the file is not valid JSON. */
  manifest: JsonObject | undefined;
}

/** Each package.json, by its folder. */
export const nodePackages = shared(
  ({ files }) =>
    new Map<string, NodePackage>(
      files
        .filter((file) => file.name === "package.json" && file.role !== "foreign")
        .map((file) => [file.folder, { file, manifest: parseObject(file.text) }]),
    ),
);

/** The packages that hold a folder, nearest first. */
export function packagesAround(project: Project, folder: string): NodePackage[] {
  return foldersUp(folder).flatMap((parent) => nodePackages(project).get(parent) ?? []);
}

/** An object-valued field; empty where it is absent or something else. */
export function tableAt(value: unknown, ...keys: string[]): JsonObject {
  const found = keys.reduce((inner, key) => (isObject(inner) ? inner[key] : undefined), value);
  return isObject(found) ? found : {};
}

export function listOf(value: unknown): unknown[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? value : [value];
}
