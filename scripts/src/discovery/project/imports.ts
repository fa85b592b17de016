import { type Project, shared } from "./open-project.ts";
import type { ProjectFile } from "./project-file.ts";
import { jsResolver, type Resolver, resolvePython } from "./resolve-import.ts";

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
const LEADING_IMPORT =
  /[\s;]*(?:(?:\/\/.*\n|\/\*[^*]*\*+(?:[^*/][^*]*\*+)*\/)[\s;]*)*((?:import|export) [\w$ ,*]*(?:\{[\w$\s,]*\} )?from) ["']([^"'\n]+)["']/y;
const TYPES_ONLY = /^(?:import|export)\s+(?:type\b|\{(?:\s*type\s[^,}]+,?)+\s*\})/;
const LONGEST_CLAUSE = 4000;
const PYTHON_IMPORT = /^([ \t]*)(?:from +([\w.]+) +import +(\([^)]*\)|.*)|import +([\w., ]+))/gm;

/** The imports that open a file, one after the other. Nothing there can be in a string, so no lexer is needed. */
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

function jsImports(project: Project, file: ProjectFile): Import[] {
  const { text } = file;
  const resolve = jsResolver(project, file.folder);
  const imports: Import[] = [];
  const rest = leadingImports(text, resolve, imports);

  for (const { 0: found, 1: specifier = "", index } of file.find(JS_IMPORT, "code", rest)) {
    const hasClause = found.startsWith("from");
    const near = text.slice(Math.max(0, index - LONGEST_CLAUSE), index);
    // From the `import` or `export` that opens the clause, or else from the start of the line.
    const before = near.slice(
      hasClause ? Math.max(0, near.lastIndexOf("port ") - 2) : near.lastIndexOf("\n") + 1,
    );
    const typeOnly = hasClause && TYPES_ONLY.test(before);
    const eager = found.includes("(")
      ? found.startsWith("require(") && /^(?!\s|.*(?:=>|function))/.test(before)
      : !typeOnly;
    imports.push({ specifier, index, eager, typeOnly, target: resolve(specifier) });
  }

  return imports;
}

function pythonImports(project: Project, file: ProjectFile): Import[] {
  return file
    .find(PYTHON_IMPORT, "code")
    .flatMap(({ 1: indent, 2: from, 3: members, 4: modules, index }) =>
      (members ?? modules ?? "")
        .replace(/#.*/g, "")
        .split(",")
        .flatMap((entry) => /[\w.*]+/.exec(entry)?.[0] ?? [])
        .map((name) => {
          // In `from a import b`, b is a module or only a name in a.
          const module =
            from === undefined ? name : `${from}${from.endsWith(".") ? "" : "."}${name}`;
          const target =
            resolvePython(project, file.folder, module) ??
            (from ? resolvePython(project, file.folder, from) : undefined);
          return { specifier: from ?? name, index, eager: indent === "", typeOnly: false, target };
        }),
    );
}

/** What each JavaScript, TypeScript and Python file imports. */
export const importGraph = shared((project) => {
  const graph = new Map<ProjectFile, Import[]>();
  for (const file of project.files) {
    if (file.role === "foreign") continue;
    if (file.language === "javascript") graph.set(file, jsImports(project, file));
    if (file.language === "python") graph.set(file, pythonImports(project, file));
  }

  return graph;
});
