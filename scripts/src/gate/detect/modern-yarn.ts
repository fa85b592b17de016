import { packageManager } from "./node.ts";
import type { ProjectFiles } from "./project-files.ts";

/** Yarn from version 2 on, which writes code of its own into the project. */
export function usesModernYarn(files: ProjectFiles): boolean {
  const signs = /^__metadata:|"packageManager"\s*:\s*"yarn@(?!1\.)/m;
  const isModern =
    files.first(".yarnrc.yml") !== undefined || signs.test(files.text("yarn.lock", "package.json"));
  return isModern && packageManager(files) === "yarn";
}
