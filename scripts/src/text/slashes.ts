import { relative, sep } from "node:path";

/** A path that a person or a tool wrote, perhaps on Windows, with forward slashes. */
export function forwardSlashes(path: string): string {
  return path.replaceAll("\\", "/");
}

/**
 * A path of this machine with forward slashes. Off Windows, a backslash is part of a name and
 * stays.
 */
export function toPosixPath(path: string): string {
  return sep === "/" ? path : forwardSlashes(path);
}

/** The relative path between two paths of this machine, with forward slashes as git writes it. */
export function relativePosix(from: string, to: string): string {
  return toPosixPath(relative(from, to));
}
