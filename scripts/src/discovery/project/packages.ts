import type { JsonObject } from "../../store/json-values.ts";
import { parseObject } from "../../store/json-values.ts";
import { foldersUp, type Project, perProject } from "./open-project.ts";
import type { ProjectFile } from "./project-file.ts";

export interface NodePackage {
  file: ProjectFile;
  /** Undefined where the file is not valid JSON. */
  manifest: JsonObject | undefined;
}

/** Each package.json, by its folder. */
export const nodePackages = perProject(
  ({ files }) =>
    new Map<string, NodePackage>(
      files
        .filter((file) => file.name === "package.json" && file.role !== "foreign")
        .map((file) => [file.folder, { file, manifest: parseObject(file.text) }]),
    ),
);

/** The packages that hold a folder, nearest first. */
export function packagesAround(project: Project, folder: string): NodePackage[] {
  return foldersUp(folder)
    .map((parent) => nodePackages(project).get(parent))
    .filter((found) => found !== undefined);
}
