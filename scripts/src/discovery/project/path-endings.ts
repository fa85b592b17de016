import { foldersUp, groupBy, type Project, perProject } from "./open-project.ts";

const lastPart = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

const pathsByLastPart = perProject(({ files, byPath }) => {
  const folders = new Set([...new Set(files.map(({ folder }) => folder))].flatMap(foldersUp));
  return groupBy([...byPath.keys(), ...folders], lastPart);
});

/**
 * Whether a file or folder of the project ends this way: docs often leave out the leading folders.
 */
export function endsSomePath(project: Project, ending: string): boolean {
  const paths = pathsByLastPart(project).get(lastPart(ending)) ?? [];
  return paths.some((path) => path === ending || path.endsWith(`/${ending}`));
}
