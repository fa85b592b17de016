import { join } from "node:path";
import { WavegateError } from "../errors/wavegate-error.ts";
import { pluginPath } from "../process/plugin.ts";
import { listIfPresent } from "../store/files.ts";
import { didYouMean } from "../text/nearest.ts";
import { type ReadWorkflow, readWorkflow } from "./read-workflow.ts";

const PROJECT_FOLDER = ".orchestrator/workflows";

export interface FoundWorkflow extends ReadWorkflow {
  source: "plugin" | "project";
}

function readFolder(
  root: string,
  folder: string,
  source: FoundWorkflow["source"],
): FoundWorkflow[] {
  const found = listIfPresent(folder)
    .filter((name) => /^[^.].*\.ya?ml$/i.test(name))
    .sort()
    .map((name) => ({ ...readWorkflow(root, join(folder, name)), source }));

  return found.map((entry) => {
    const first = found.find(({ name }) => name === entry.name);
    if (first === entry) return entry;

    const message = `${first?.file} has the name "${entry.name}" too.`;
    const problem = { file: entry.file, line: entry.lineOf(["name"]) ?? 1, message };
    return { ...entry, workflow: undefined, problems: [...entry.problems, problem] };
  });
}

/** All workflows, by name. A project's own takes the place of the plugin's of the same name. */
export function findWorkflows(root: string): FoundWorkflow[] {
  const own = readFolder(root, join(root, PROJECT_FOLDER), "project");
  const shipped = readFolder(root, pluginPath("workflows"), "plugin").filter(
    ({ name }) => !own.some((other) => other.name === name),
  );
  return [...own, ...shipped].sort((a, b) => a.name.localeCompare(b.name));
}

export function requireWorkflow(root: string, name: string): FoundWorkflow {
  const all = findWorkflows(root);
  const found = all.find((entry) => entry.name === name);
  if (found) return found;

  const names = all.map((entry) => entry.name);
  throw new WavegateError(
    "no-workflow",
    `There is no workflow "${name}".${didYouMean(name, names)}`,
    {
      hint: `There are: ${names.join(", ")}. Your own go in ${PROJECT_FOLDER}/.`,
    },
  );
}
