import { posix } from "node:path";
import { parse } from "jsonc-parser";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import { type JsonObject, listOf, objectAt } from "../../store/json-values.ts";
import type { ProjectFiles } from "./project-files.ts";

const configAt = (files: ProjectFiles, path: string): JsonObject =>
  objectAt(parse(files.text(path.endsWith(".json") ? path : `${path}/tsconfig.json`)));

/**
 * The projects that a tsconfig.json refers to, if it has no files of its own. `tsc --noEmit` then
 * reads nothing, and passes whatever the code says.
 */
export function onlyReferences(files: ProjectFiles): string[] {
  if (!files.text("tsconfig.json").includes('"references"')) return [];

  const { files: listed, include, references } = configAt(files, "tsconfig.json");
  const readsNothing = (listed ?? include) && [...listOf(listed), ...listOf(include)].length === 0;
  if (!readsNothing) return [];
  return listOf(references).map((reference) => posix.normalize(`${objectAt(reference).path}`));
}

/** Whether a call names no project and no file, and so goes by tsconfig.json alone. */
export const isBareCompiler = (call: string): boolean =>
  /^(vue-)?tsc( (--(noEmit|pretty|skipLibCheck|incremental)( true| false)?|(-p|--project) (\.|(\.\/)?tsconfig\.json)))*$/i.test(
    call.trim(),
  );

/** The calls of the compiler that check all of a folder's TypeScript. */
export function compilerCalls(files: ProjectFiles): string[] {
  const manifest = files.text("package.json");
  const tsc = /"vue-tsc"\s*:/.test(manifest) ? "vue-tsc" : "tsc";
  const projects = onlyReferences(files);
  if (projects.length === 0) return [`${tsc} --noEmit`];

  // Build mode writes files, so it is used only where the project does so itself, or where one
  // project needs another's declarations.
  const needsBuild =
    /\btsc (-b|--build)\b/.test(manifest) ||
    projects.some((path) => listOf(configAt(files, path).references).length > 0);
  return needsBuild
    ? [`${tsc} -b`]
    : projects.map((path) => `${tsc} --noEmit -p ${quoteForShell(path)}`);
}
