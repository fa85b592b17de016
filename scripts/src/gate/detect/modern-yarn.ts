import { packageManager } from "./node.ts";
import type { ProjectFiles } from "./project-files.ts";

/** Whether the project uses Yarn 2 or later, which writes code of its own into the project. */
export function usesModernYarn(files: ProjectFiles): boolean {
  // A key that only the newer yarn.lock has, or a version in package.json.
  const signs = /^__metadata:|"packageManager"\s*:\s*"yarn@(?!1\.)/m;
  const isModern =
    files.first(".yarnrc.yml") !== undefined || signs.test(files.text("yarn.lock", "package.json"));
  return isModern && packageManager(files) === "yarn";
}
