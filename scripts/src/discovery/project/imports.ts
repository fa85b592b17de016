import { type Project, perProject } from "./open-project.ts";
import type { ProjectFile } from "./project-file.ts";
import { jsResolver, type Resolver, resolvePython } from "./resolve-import.ts";

export interface Import {
  specifier: string;
  index: number;
  /**
   * The import runs when the file loads: it is not for types only, nor inside a function or
   * condition.
   */
  eager: boolean;
  typeOnly: boolean;
  /** The project's own file that it names. */
  target: ProjectFile | undefined;
}

const JS_IMPORT = /\b(?:from|import(?:\s*\()?|require(?:\.resolve)?\s*\()\s*["']([^"'\n]+)["']/g;
/** An `import … from` or `export … from` statement, after any comments before it. */
const LEADING_IMPORT =
  /[\s;]*(?:(?:\/\/.*\n|\/\*[^*]*\*+(?:[^*/][^*]*\*+)*\/)[\s;]*)*((?:import|export) [\w$ ,*]*(?:\{[\w$\s,]*\} )?from) ["']([^"'\n]+)["']/y;
const TYPES_ONLY = /^(?:import|export)\s+(?:type\b|\{(?:\s*type\s[^,}]+,?)+\s*\})/;
/** How far back from its `from` the start of an import is looked for. */
const LONGEST_CLAUSE = 4000;
const PYTHON_IMPORT = /^([ \t]*)(?:from +([\w.]+) +import +(\([^)]*\)|.*)|import +([\w., ]+))/gm;

/**
 * Adds the imports at the top of a file to `imports`, and returns the offset where they end. None
 * of them can be inside a string, so this spares most files the lexer.
 */
function leadingImports(text: string, resolve: Resolver, imports: Import[]): number {
  let end = 0;
  LEADING_IMPORT.lastIndex = 0;
  for (let found = LEADING_IMPORT.exec(text); found; found = LEADING_IMPORT.exec(text)) {
    end = LEADING_IMPORT.lastIndex;
    const clause = found[1] ?? "";
    const specifier = found[2] ?? "";
    const typeOnly = clause.includes("type") && TYPES_ONLY.test(clause);
    imports.push({
      specifier,
      index: end - 1,
      eager: !typeOnly,
      typeOnly,
      target: resolve(specifier),
    });
  }

  return end;
}

/** How a match of `JS_IMPORT` loads its module, judged by the text that comes before it. */
function loadingOf(
  text: string,
  { 0: found, index }: RegExpExecArray,
): Pick<Import, "eager" | "typeOnly"> {
  const before = text.slice(Math.max(0, index - LONGEST_CLAUSE), index);

  if (found.startsWith("from")) {
    // "port " finds the `import` or the `export` that opens the statement.
    const clause = before.slice(Math.max(0, before.lastIndexOf("port ") - 2));
    const typeOnly = TYPES_ONLY.test(clause);
    return { eager: !typeOnly, typeOnly };
  }
  if (!found.includes("(")) return { eager: true, typeOnly: false };

  const lineStart = before.slice(before.lastIndexOf("\n") + 1);
  const isTopLevel = !/^\s|^.*(?:=>|function)/.test(lineStart);
  return { eager: found.startsWith("require(") && isTopLevel, typeOnly: false };
}

function jsImports(project: Project, file: ProjectFile): Import[] {
  const resolve = jsResolver(project, file.folder);
  const imports: Import[] = [];
  const rest = leadingImports(file.text, resolve, imports);

  for (const match of file.find(JS_IMPORT, "code", rest)) {
    const { 1: specifier = "", index } = match;
    imports.push({ specifier, index, ...loadingOf(file.text, match), target: resolve(specifier) });
  }
  return imports;
}

/** The names in `a, b as c  # comment`: a and b. */
function importedNames(list: string): string[] {
  return list
    .replace(/#.*/g, "")
    .split(",")
    .map((entry) => /[\w.*]+/.exec(entry)?.[0])
    .filter((name) => name !== undefined);
}

function pythonImports(project: Project, file: ProjectFile): Import[] {
  const resolve = (module: string): ProjectFile | undefined =>
    resolvePython(project, file.folder, module);

  const targetOf = (from: string | undefined, name: string): ProjectFile | undefined => {
    if (from === undefined) return resolve(name);
    // In `from a import b`, b is either a module of its own or a name defined in a.
    const submodule = from.endsWith(".") ? from + name : `${from}.${name}`;
    return resolve(submodule) ?? resolve(from);
  };

  return file.find(PYTHON_IMPORT, "code").flatMap((match) => {
    const { 1: indent, 2: from, 3: members, 4: modules, index } = match;
    return importedNames(members ?? modules ?? "").map((name) => ({
      specifier: from ?? name,
      index,
      eager: indent === "",
      typeOnly: false,
      target: targetOf(from, name),
    }));
  });
}

/** What each JavaScript, TypeScript and Python file imports. */
export const importGraph = perProject((project) => {
  const graph = new Map<ProjectFile, Import[]>();
  for (const file of project.files) {
    if (file.role === "foreign") continue;
    if (file.language === "javascript") graph.set(file, jsImports(project, file));
    if (file.language === "python") graph.set(file, pythonImports(project, file));
  }

  return graph;
});
