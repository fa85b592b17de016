import { posix } from "node:path";
import { parse as parseJsonc } from "jsonc-parser";
import { foldersUp, type Project, shared } from "./open-project.ts";
import { listOf, tableAt } from "./packages.ts";
import { ProjectFile } from "./project-file.ts";

export interface Import {
  specifier: string;
  index: number;
  /** It runs when the file loads: not for types only, and not inside a function or condition. */
  eager: boolean;
  typeOnly: boolean;
  /** The project's own file that it names. */
  target: ProjectFile | undefined;
}

const JS_IMPORT = /\b(?:from|import(?:\s*\()?|require(?:\.resolve)?\s*\()\s*["']([^"'\n]+)["']/g;
const TYPES_ONLY = /^(?:import|export)\s+(?:type\b|\{(?:\s*type\s[^,}]+,?)+\s*\})/;
const LONGEST_CLAUSE = 4000;
const JS_ENDINGS = ["ts", "tsx", "js", "jsx", "mjs", "cjs", "d.ts", "vue", "json"];
const JS_SUFFIXES = ["", ...JS_ENDINGS.map((end) => `.${end}`), ...JS_ENDINGS.map((end) => `/index.${end}`)];
const PYTHON_IMPORT = /^([ \t]*)(?:from +([\w.]+) +import +(\([^)]*\)|.*)|import +([\w., ]+))/gm;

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

function resolveJs(project: Project, folder: string, specifier: string): ProjectFile | undefined {
  if (specifier.startsWith(".")) return fileAt(project, joinRelative(folder, specifier));
  if (aliases(project).size === 0) return undefined;
  for (const [from, to] of foldersUp(folder).flatMap((parent) => aliases(project).get(parent) ?? [])) {
    const file = specifier.startsWith(from) && fileAt(project, posix.normalize(to + specifier.slice(from.length)));
    if (file) return file;
  }
  return undefined;
}

function jsImports(project: Project, file: ProjectFile): Import[] {
  const { text } = file;
  return file.find(JS_IMPORT, "code").map(({ 0: found, 1: specifier = "", index }) => {
    const hasClause = found.startsWith("from");
    const near = text.slice(Math.max(0, index - LONGEST_CLAUSE), index);
    // From the `import` or `export` that opens the clause, or else from the start of the line.
    const before = near.slice(hasClause ? Math.max(0, near.lastIndexOf("port ") - 2) : near.lastIndexOf("\n") + 1);
    const typeOnly = hasClause && TYPES_ONLY.test(before);
    const eager = found.includes("(")
      ? found.startsWith("require(") && /^(?!\s|.*(?:=>|function))/.test(before)
      : !typeOnly;
    return { specifier, index, eager, typeOnly, target: resolveJs(project, file.folder, specifier) };
  });
}

function resolvePython({ byPath }: Project, folder: string, module: string): ProjectFile | undefined {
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

function pythonImports(project: Project, file: ProjectFile): Import[] {
  return file.find(PYTHON_IMPORT, "code").flatMap(({ 1: indent, 2: from, 3: members, 4: modules, index }) =>
    (members ?? modules ?? "")
      .replace(/#.*/g, "")
      .split(",")
      .flatMap((entry) => /[\w.*]+/.exec(entry)?.[0] ?? [])
      .map((name) => {
        // In `from a import b`, b is a module or only a name in a.
        const module = from === undefined ? name : `${from}${from.endsWith(".") ? "" : "."}${name}`;
        const target =
          resolvePython(project, file.folder, module) ?? (from ? resolvePython(project, file.folder, from) : undefined);
        return { specifier: from ?? name, index, eager: indent === "", typeOnly: false, target };
      }),
  );
}

/** What each JavaScript, TypeScript and Python file imports. */
export const importGraph = shared((project) => {
  ProjectFile.read(
    project.files.filter(({ language, role }) => role !== "foreign" && (language === "js" || language === "python")),
  );
  const graph = new Map<ProjectFile, Import[]>();
  for (const file of project.files) {
    if (file.role === "foreign") continue;
    if (file.language === "js") graph.set(file, jsImports(project, file));
    if (file.language === "python") graph.set(file, pythonImports(project, file));
  }
  return graph;
});
