import { type Project, shared } from "./open-project.ts";
import { ProjectFile } from "./project-file.ts";
import { jsResolver, resolvePython } from "./resolve-import.ts";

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
const CALL = /[\w.]+\s*\(/y;
const TYPES_ONLY = /^(?:import|export)\s+(?:type\b|\{(?:\s*type\s[^,}]+,?)+\s*\})/;
const LONGEST_CLAUSE = 4000;
const PYTHON_IMPORT = /^([ \t]*)(?:from +([\w.]+) +import +(\([^)]*\)|.*)|import +([\w., ]+))/gm;

/** Few probes ask how an import loads, so that is read only on demand. */
class JsImport implements Import {
  constructor(
    private readonly text: string,
    readonly index: number,
    readonly specifier: string,
    readonly target: ProjectFile | undefined,
  ) {}

  private get before(): string {
    return this.text.slice(Math.max(0, this.index - LONGEST_CLAUSE), this.index);
  }

  get typeOnly(): boolean {
    if (!this.text.startsWith("from", this.index)) return false;
    const { before } = this;
    // From the `import` or `export` that opens the clause.
    return TYPES_ONLY.test(before.slice(Math.max(0, before.lastIndexOf("port ") - 2)));
  }

  get eager(): boolean {
    CALL.lastIndex = this.index;
    const call = CALL.exec(this.text)?.[0];
    if (!call) return !this.typeOnly;
    const { before } = this;
    return call === "require(" && /^(?!\s|.*(?:=>|function))/.test(before.slice(before.lastIndexOf("\n") + 1));
  }
}

function jsImports(project: Project, file: ProjectFile): Import[] {
  const resolve = jsResolver(project, file.folder);
  return file
    .find(JS_IMPORT, "code")
    .map(({ 1: specifier = "", index }) => new JsImport(file.text, index, specifier, resolve(specifier)));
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
