import { sep } from "node:path";

/** Whether a path is a folder or lies in it. Both are absolute, or relative to the root, ".". */
export function liesIn(path: string, folder: string): boolean {
  return (
    folder === "." ||
    path === folder ||
    path.startsWith(`${folder}/`) ||
    path.startsWith(folder + sep)
  );
}

export const overlap = (one: string, other: string): boolean =>
  liesIn(one, other) || liesIn(other, one);
