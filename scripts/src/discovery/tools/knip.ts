import { findProgram } from "../../process/find-program.ts";
import { isObject, listOf, objectAt, parseObject } from "../../store/json-values.ts";
import { type Project, perProject } from "../project/open-project.ts";
import { nodePackages } from "../project/packages.ts";
import { runTool } from "./run-tool.ts";

export interface KnipReport {
  unused: { file: string; name: string }[];
  unlisted: { file: string; name: string }[];
}

const KNIP = "node_modules/.bin/knip";

function read(output: string): KnipReport | undefined {
  // A project's own config files may print before the report does.
  const issues = parseObject(output.trim().split("\n").at(-1) ?? "")?.issues;
  if (!Array.isArray(issues)) return undefined;

  const named = (...kinds: string[]): KnipReport["unused"] =>
    issues
      .filter(isObject)
      .flatMap((issue) =>
        kinds
          .flatMap((kind) => listOf(issue[kind]).filter(isObject))
          .map(({ name }) => ({ file: String(issue.file), name: String(name) })),
      );

  return { unused: named("dependencies", "devDependencies"), unlisted: named("unlisted") };
}

function usesKnip(project: Project): boolean {
  return "knip" in objectAt(nodePackages(project).get("")?.manifest, "devDependencies");
}

/**
 * Knip's report, if the project has Knip installed. It knows the project's plugins and exceptions,
 * so the dependency probes use its results in place of their own.
 */
export const askKnip = perProject(async (project): Promise<KnipReport | undefined> => {
  const program = usesKnip(project) ? findProgram(KNIP, project.root) : undefined;
  if (!program) return undefined;
  return runTool(project.root, {
    command: [program, "--dependencies", "--reporter", "json", "--no-progress"],
    read,
  });
});
