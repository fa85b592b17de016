import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";

export type Import = { from: string; to: string };

/** Static, dynamic, bare and type imports of a relative path, without any `?query`. */
const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*"(\.[^"?]+)[^"]*"/g;

export function sourceFiles(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => /\.tsx?$/.test(file));
}

export function importsIn(file: string, text: string): Import[] {
  return [...text.matchAll(RELATIVE_IMPORT)].map(([, target]) => ({
    from: file,
    to: posix.join(posix.dirname(file), target),
  }));
}

/** The imports from one file under `folder` to another, with paths relative to it. */
export function readImports(folder: string): Import[] {
  return sourceFiles(folder)
    .flatMap((file) => importsIn(file, readFileSync(join(folder, file), "utf8")))
    .filter(({ to }) => !to.startsWith("../"));
}

/** The imports whose target's top folder comes later in `order` than their own. */
export function upwardImports(imports: Import[], order: string[]): string[] {
  const rank = (file: string) => order.indexOf(file.split("/")[0]);

  return imports
    .filter(({ from, to }) => rank(to) > rank(from))
    .map(({ from, to }) => `${from} -> ${to}`);
}

/** An import as one between two entries of the deepest folder that holds both of its files. */
function betweenSiblings({ from, to }: Import): Import {
  const fromParts = from.split("/");
  const toParts = to.split("/");
  const depth = fromParts.findIndex((part, index) => part !== toParts[index]) + 1;

  return { from: fromParts.slice(0, depth).join("/"), to: toParts.slice(0, depth).join("/") };
}

/** Cycles among the files and subfolders of any one folder, each as `a -> b -> a`. */
export function cycles(imports: Import[]): string[] {
  const targets = new Map<string, Set<string>>();
  for (const { from, to } of imports.map(betweenSiblings)) {
    targets.set(from, new Set(targets.get(from)).add(to));
  }

  const found: string[] = [];
  const finished = new Set<string>();

  const visit = (entry: string, trail: string[]) => {
    if (trail.includes(entry)) {
      found.push([...trail.slice(trail.indexOf(entry)), entry].join(" -> "));
      return;
    }
    if (finished.has(entry)) return;

    for (const target of targets.get(entry) ?? []) visit(target, [...trail, entry]);
    finished.add(entry);
  };

  for (const entry of targets.keys()) visit(entry, []);
  return found;
}
