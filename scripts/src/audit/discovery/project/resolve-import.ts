import { posix } from "node:path";
import { parse as parseJsonc } from "jsonc-parser";
import { foldersUp, type Project, shared } from "./open-project.ts";
import { listOf, tableAt } from "./packages.ts";
import type { ProjectFile } from "./project-file.ts";

const JS_ENDINGS = ["ts", "tsx", "js", "jsx", "mjs", "cjs", "d.ts", "vue", "json"];
const JS_SUFFIXES = ["", ...JS_ENDINGS.map((end) => `.${end}`), ...JS_ENDINGS.map((end) => `/index.${end}`)];

/** The `paths` and `baseUrl` of each tsconfig, by its folder, as prefix and replacement. */
const aliases = shared(({ files }) => {
  const byFolder = new Map<string, [string, string][]>();
  for (const { folder, text } of files.filter((file) => /^[tj]sconfig.*\.json$/.test(file.name))) {
    const options = tableAt(parseJsonc(text), "compilerOptions");
    const base = posix.join(folder, String(options.baseUrl ?? "."));
    const pairs = Object.entries(tableAt(options, "paths")).flatMap(([from, targets]) =>
      listOf(targets).map((to): [string, string] => [
        from.replace(/\*$/, ""),
        posix.join(base, String(to)).replace(/\*$/, ""),
      ]),
    );
    if (options.baseUrl) pairs.push(["", `${base}/`]);
    byFolder.set(folder, [...(byFolder.get(folder) ?? []), ...pairs]);
  }
  return byFolder;
});

function fileAt({ byPath }: Project, stem: string): ProjectFile | undefined {
  for (const suffix of JS_SUFFIXES) {
    const file = byPath.get(stem === "." ? suffix.slice(1) : stem + suffix);
    if (file) return file;
  }
  // TypeScript sources are imported by the name that they have once compiled.
  return byPath.get(stem.replace(/js(x?)$/, "ts$1")) ?? byPath.get(stem.replace(/js$/, "tsx"));
}

/** Spares the usual `../../a/b` the cost of `posix.join`. */
function joinRelative(folder: string, specifier: string): string {
  let [base, rest] = [folder, specifier.startsWith("./") ? specifier.slice(2) : specifier];
  while (base !== "" && rest.startsWith("../"))
    [base, rest] = [base.slice(0, Math.max(0, base.lastIndexOf("/"))), rest.slice(3)];
  if (/^\.|\/\.|^$|\/$|\?/.test(rest)) return posix.join(base, rest.replace(/\?.*|\/$/, ""));
  return base === "" ? rest : `${base}/${rest}`;
}

/** Neighbours mostly import the same few things, so each folder's answers are kept. */
const answers = shared(() => new Map<string, Map<string, ProjectFile | null>>());

export function jsResolver(project: Project, folder: string): (specifier: string) => ProjectFile | undefined {
  const known = answers(project).get(folder) ?? new Map<string, ProjectFile | null>();
  answers(project).set(folder, known);
  return (specifier) => {
    let file = known.get(specifier);
    if (file === undefined) {
      file = resolveJs(project, folder, specifier) ?? null;
      known.set(specifier, file);
    }
    return file ?? undefined;
  };
}

function resolveJs(project: Project, folder: string, specifier: string): ProjectFile | undefined {
  if (specifier.startsWith(".")) return fileAt(project, joinRelative(folder, specifier));
  if (aliases(project).size === 0) return undefined;
  for (const [from, to] of foldersUp(folder).flatMap((parent) => aliases(project).get(parent) ?? [])) {
    const file = specifier.startsWith(from) && fileAt(project, posix.normalize(to + specifier.slice(from.length)));
    if (file) return file;
  }
  return undefined;
}

export function resolvePython({ byPath }: Project, folder: string, module: string): ProjectFile | undefined {
  const dots = module.length - module.replace(/^\.+/, "").length;
  const parents = foldersUp(folder);
  const roots =
    dots > 0
      ? parents.slice(dots - 1, dots)
      : parents
          .filter((parent) => !byPath.has(`${parent}/__init__.py`))
          .flatMap((root) => [root, posix.join(root, "src")]);
  return roots
    .map((root) => posix.join(root, module.slice(dots).replaceAll(".", "/")))
    .flatMap((stem) => byPath.get(`${stem}.py`) ?? byPath.get(`${stem}/__init__.py`) ?? [])[0];
}
