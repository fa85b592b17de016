import { posix } from "node:path";
import { parse as parseJsonc } from "jsonc-parser";
import { listOf, objectAt } from "../../store/json-values.ts";
import { foldersUp, type Project, perProject } from "./open-project.ts";
import type { ProjectFile } from "./project-file.ts";

export type Resolver = (specifier: string) => ProjectFile | undefined;

const PLAIN_RELATIVE = /^(?:\.|\.\.(?:\/\.\.)*)(?:\/[^./?][^/?]*)+$/;
const JS_ENDINGS = ["ts", "tsx", "js", "jsx", "mjs", "cjs", "d.ts", "vue", "json"];
const JS_SUFFIXES = [
  ...JS_ENDINGS.map((end) => `.${end}`),
  ...JS_ENDINGS.map((end) => `/index.${end}`),
];

/** The `paths` and `baseUrl` of each tsconfig, by its folder, as prefix and replacement. */
const aliases = perProject(({ files }) => {
  const byFolder = new Map<string, [string, string][]>();
  for (const { folder, text } of files.filter((file) => /^[tj]sconfig.*\.json$/.test(file.name))) {
    const options = objectAt(parseJsonc(text), "compilerOptions");
    const base = posix.join(folder, String(options.baseUrl ?? "."));
    const pairs = Object.entries(objectAt(options, "paths")).flatMap(([from, targets]) =>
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
  const exact = byPath.get(stem);
  if (exact) return exact;

  for (const suffix of JS_SUFFIXES) {
    const file = byPath.get(stem === "." ? suffix.slice(1) : stem + suffix);
    if (file) return file;
  }
  // TypeScript sources are imported by the name that they have once compiled.
  return byPath.get(stem.replace(/js(x?)$/, "ts$1")) ?? byPath.get(stem.replace(/js$/, "tsx"));
}

/** `posix.join`, with a faster path for the usual `./a` and `../../a/b`. */
function joinRelative(folder: string, specifier: string): string {
  if (!PLAIN_RELATIVE.test(specifier)) {
    return posix.join(folder, specifier.replace(/\?.*/, "")).replace(/\/$/, "");
  }

  let kept = folder.length;
  let skipped = specifier.startsWith("./") ? 2 : 0;
  for (; kept > 0 && specifier.startsWith("../", skipped); skipped += 3) {
    kept = folder.lastIndexOf("/", kept - 1);
  }
  return kept > 0 ? folder.slice(0, kept) + specifier.slice(skipped - 1) : specifier.slice(skipped);
}

const resolvers = perProject(() => new Map<string, Resolver>());

/**
 * Resolves imports made from one folder. Its files mostly import the same modules, so results are
 * cached.
 */
export function jsResolver(project: Project, folder: string): Resolver {
  const known = resolvers(project).get(folder);
  if (known) return known;

  const answers = new Map<string, ProjectFile | null>();

  const resolve: Resolver = (specifier) => {
    let file = answers.get(specifier);
    if (file === undefined) {
      file = resolveJs(project, folder, specifier) ?? null;
      answers.set(specifier, file);
    }
    return file ?? undefined;
  };

  resolvers(project).set(folder, resolve);
  return resolve;
}

/** Without a query such as `?raw`, and without the slash that may end a folder. */
const tidy = (path: string): string => posix.normalize(path.replace(/\?.*/, "")).replace(/\/$/, "");

function resolveJs(project: Project, folder: string, specifier: string): ProjectFile | undefined {
  if (specifier.startsWith(".")) return fileAt(project, joinRelative(folder, specifier));
  if (aliases(project).size === 0) return undefined;

  const nearestFirst = foldersUp(folder).flatMap((parent) => aliases(project).get(parent) ?? []);
  for (const [from, to] of nearestFirst) {
    if (!specifier.startsWith(from)) continue;
    const file = fileAt(project, tidy(to + specifier.slice(from.length)));
    if (file) return file;
  }
  return undefined;
}

/** Whether a tsconfig's `paths` claim a specifier. It may then name a file that is generated. */
export function isPathAlias(project: Project, folder: string, specifier: string): boolean {
  return foldersUp(folder)
    .flatMap((parent) => aliases(project).get(parent) ?? [])
    .some(([from]) => from === specifier || (from.endsWith("/") && specifier.startsWith(from)));
}

export function resolvePython(
  { byPath }: Project,
  folder: string,
  module: string,
): ProjectFile | undefined {
  const dots = module.length - module.replace(/^\.+/, "").length;
  const parents = foldersUp(folder);
  // Each leading dot goes up one package. An absolute import may start at any folder above that is
  // not itself a package, or at its `src`.
  const roots =
    dots > 0
      ? parents.slice(dots - 1, dots)
      : parents
          .filter((parent) => !byPath.has(`${parent}/__init__.py`))
          .flatMap((root) => [root, posix.join(root, "src")]);

  for (const root of roots) {
    const stem = posix.join(root, module.slice(dots).replaceAll(".", "/"));
    const file = byPath.get(`${stem}.py`) ?? byPath.get(`${stem}/__init__.py`);
    if (file) return file;
  }
  return undefined;
}
