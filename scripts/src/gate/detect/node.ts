import { dirname, join } from "node:path";
import { isObject, parseObject } from "../../store/json-values.ts";
import { STANDARD_KINDS } from "../gate-plan.ts";
import { type ProjectFiles, projectFiles, type Stack } from "./project-files.ts";
import { compilerCalls, isBareCompiler, onlyReferences } from "./tsconfig.ts";
import { foldersMatching } from "./workspace.ts";

const LOCKFILES: Record<string, string> = {
  "pnpm-lock.yaml": "pnpm",
  "pnpm-workspace.yaml": "pnpm",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "yarn.lock": "yarn",
  "package-lock.json": "npm",
};
/** How each package manager runs an installed tool. */
const RUN_TOOL: Record<string, string> = {
  npm: "npx --no-install",
  pnpm: "pnpm exec",
  yarn: "yarn",
  bun: "bun run",
};
const TYPECHECK_SCRIPTS = [
  "typecheck",
  "type-check",
  "check-types",
  "check:types",
  "types:check",
  "test:types",
  "tsc",
];

export function packageScripts(files: ProjectFiles): Record<string, string | undefined> {
  const scripts = parseObject(files.text("package.json"))?.scripts;
  const entries = Object.entries(isObject(scripts) ? scripts : {});
  return Object.fromEntries(
    entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"),
  );
}

/**
 * The package manager that package.json declares, else the one whose lockfile is present, else npm.
 * Folders above are searched too, since a workspace member's lockfile is there.
 */
export function packageManager(files: ProjectFiles): string {
  const declared = /"packageManager"\s*:\s*"(npm|pnpm|yarn|bun)\b/.exec(
    files.text("package.json"),
  )?.[1];
  const found = declared ?? LOCKFILES[files.first(...Object.keys(LOCKFILES)) ?? ""];
  if (found) return found;

  const parent = dirname(files.folder);
  if (files.first(".git") || parent === files.folder) return "npm";
  return packageManager(projectFiles(parent));
}

/**
 * The call of Turborepo or Nx that runs one of these tasks in every package, each after the builds
 * that it depends on. Undefined unless the project uses one of the two and has the task.
 */
function taskRunnerCall(files: ProjectFiles, tasks: string[]): string | undefined {
  const uses = (tool: string): boolean =>
    files.first(`${tool}.json`, `${tool}.jsonc`) !== undefined &&
    new RegExp(`"${tool}"\\s*:`).test(files.text("package.json"));
  const taskIn = (text: string): string | undefined =>
    tasks.find((task) => new RegExp(`"${task}"\\s*:|"targetName"\\s*:\\s*"${task}"`).test(text));

  const turbo = uses("turbo") && taskIn(files.text("turbo.json", "turbo.jsonc"));
  if (turbo) return `turbo run ${turbo} --continue`;
  if (!uses("nx")) return undefined;

  const projects = foldersMatching(files, ["*", "*/*"], "project.json").map(
    (path) => `${path}/project.json`,
  );
  const nx = taskIn(files.text("nx.json", ...projects));
  return nx && `nx run-many -t ${nx}`;
}

/**
 * Bun's own runner needs no script or package, but fails if it finds no tests, so look for some
 * first.
 */
function hasBunTests({ list }: ProjectFiles): boolean {
  const search = (folder: string, depth: number): boolean =>
    list(folder).some((name) => {
      if (name.includes(".")) return /[._](test|spec)\.[cm]?[jt]sx?$/.test(name);
      return depth > 0 && name !== "node_modules" && search(join(folder, name), depth - 1);
    });

  return search(".", 3);
}

export function detectNode(files: ProjectFiles): Stack | undefined {
  if (!files.first("package.json")) return undefined;

  const manager = packageManager(files);
  const manifest = files.text("package.json");
  const scripts = packageScripts(files);

  const script = (...names: string[]): string | undefined => {
    // `npm init` writes a test script that only fails.
    const name = names.find(
      (candidate) => scripts[candidate] && !scripts[candidate].includes("no test specified"),
    );
    if (name === undefined) return undefined;
    // `bun test` is Bun's own runner, not the script.
    return name === "test" && manager !== "bun" ? `${manager} test` : `${manager} run ${name}`;
  };

  const tool = (
    dependency: string,
    command: string,
    config = /^package\.json$/,
  ): string | undefined => {
    const isSetUp =
      new RegExp(`"${dependency}"\\s*:`).test(manifest) &&
      files.names.some((name) => config.test(name));
    return isSetUp ? `${RUN_TOOL[manager]} ${command}` : undefined;
  };

  // Such a script reads no file, so the compiler is called in a way that does.
  const isIdle = (name: string): boolean =>
    isBareCompiler(scripts[name] ?? "") && onlyReferences(files).length > 0;
  const own = {
    typecheck: script(...TYPECHECK_SCRIPTS.filter((name) => !isIdle(name))),
    test: script("test"),
    lint: script("lint"),
  };

  const viaTaskRunner = (...tasks: string[]): string | undefined => {
    const call = taskRunnerCall(files, tasks);
    return call && `${RUN_TOOL[manager]} ${call}`;
  };
  const hasCompiler = /"(typescript|vue-tsc)"\s*:/.test(manifest) || TYPECHECK_SCRIPTS.some(isIdle);
  const compile =
    hasCompiler && files.first("tsconfig.json")
      ? compilerCalls(files)
          .map((call) => `${RUN_TOOL[manager]} ${call}`)
          .join(" && ")
      : undefined;

  const stated = {
    typecheck: own.typecheck ?? viaTaskRunner(...TYPECHECK_SCRIPTS),
    test: own.test ?? viaTaskRunner("test"),
    lint: own.lint ?? viaTaskRunner("lint"),
  };
  const commands = {
    typecheck: stated.typecheck ?? compile,
    test:
      stated.test ??
      tool("vitest", "vitest run") ??
      tool("jest", "jest") ??
      tool("mocha", "mocha") ??
      (manager === "bun" && hasBunTests(files) ? "bun test" : undefined),
    lint:
      stated.lint ??
      tool("@biomejs/biome", "biome lint .", /^biome\.jsonc?$/) ??
      tool("eslint", "eslint .", /^(eslint\.config\.|\.eslintrc)/),
  };

  const declared = STANDARD_KINDS.filter(
    (kind) => stated[kind] || (kind === "typecheck" && TYPECHECK_SCRIPTS.some(isIdle)),
  );
  return { name: "node", manifest: "package.json", commands, declared };
}
