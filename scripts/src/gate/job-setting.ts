// What a job needs around its command: its variables, and what it cannot share with another job.
import { realpathSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { objectAt, parseObject } from "../store/json-values.ts";
import type { CheckJob } from "./check-job.ts";
import { fixesFiles, foldersBuilt } from "./command/purpose.ts";
import { pythonEnvironments } from "./command/python-environment.ts";
import type { Reach } from "./command/reach.ts";
import { projectFiles } from "./detect/project-files.ts";
import type { PlannedCheck } from "./gate-plan.ts";

const BUILD_TOOL =
  /^(cargo|mvn|gradle|dotnet|flutter|make|swift|mix|sbt|xcodebuild|cmake|turbo|nx)w?$/;

function locksOf({ calls, texts }: Reach, cwd: string): string[] {
  const locks = calls.flatMap(({ tool, cwd: folder }) => {
    const name = BUILD_TOOL.exec(tool)?.[1];
    return name ? `${name} in ${folder}` : [];
  });

  // The first `poetry run` creates the environment, and a second would find half of one.
  const manager = /\b(poetry|pipenv|pdm|hatch|uv) run\b/.exec(texts.join("\n"))?.[1];
  const createsEnvironment = manager && pythonEnvironments(cwd).length === 0;
  return createsEnvironment ? [...locks, `${manager}'s environment`] : locks;
}

/** Returns a function that gives a package's folder, and those of the members that it depends on. */
export function folderReader(root: string, parts: readonly string[]): (cwd: string) => string[] {
  const manifests = new Map(
    parts.map((part) => [
      join(root, part),
      parseObject(projectFiles(root).text(`${part}/package.json`)),
    ]),
  );
  const folders = new Map([...manifests].map(([folder, manifest]) => [manifest?.name, folder]));

  return (cwd) => {
    const reached = new Set([cwd]);
    for (const folder of reached) {
      const tables = ["dependencies", "devDependencies", "peerDependencies"];
      const names = tables.flatMap((key) => Object.keys(objectAt(manifests.get(folder), key)));
      for (const name of names) reached.add(folders.get(name) ?? cwd);
    }
    return [...reached];
  };
}

export function claimsOf(cwd: string, reach: Reach): Pick<CheckJob, "locks" | "builds" | "fixes"> {
  return {
    locks: locksOf(reach, cwd),
    builds: foldersBuilt(reach),
    fixes: reach.calls.some(fixesFiles),
  };
}

/** The plan's variables for a check. The user's own win, except that a search path is added to. */
export function plannedVariables(
  { env = {} }: Pick<PlannedCheck, "env">,
  cwd: string,
): Record<string, string> {
  const { PYTHONPATH: source, ...others } = env;
  const unset = Object.entries(others).filter(([name]) => process.env[name] === undefined);
  const paths =
    source && [resolve(cwd, source), process.env.PYTHONPATH].filter(Boolean).join(delimiter);
  return { ...Object.fromEntries(unset), ...(paths && { PYTHONPATH: paths }) };
}

/** What a package manager would have set for a script whose text the gate runs itself. */
export function scriptVariables({ scripts: [script] }: Reach): Record<string, string> {
  const manifest = script && parseObject(projectFiles(script.folder).text("package.json"));
  if (!script || !manifest) return {};

  return {
    npm_lifecycle_event: script.name,
    npm_package_json: realpathSync.native(join(script.folder, "package.json")),
    npm_package_name: `${manifest.name ?? ""}`,
    npm_package_version: `${manifest.version ?? ""}`,
  };
}
