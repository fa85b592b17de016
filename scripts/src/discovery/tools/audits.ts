import type { JsonObject } from "../../store/json-values.ts";
import { isObject, listOf, objectAt, parseObject } from "../../store/json-values.ts";
import type { ProjectFile } from "../project/project-file.ts";
import type { Severity } from "../types.ts";
import type { ExternalTool } from "./run-tool.ts";

export interface Advisory {
  package: string;
  id: string;
  title: string;
  severity: Severity;
}

type Reader = ExternalTool<Advisory[]>["read"];

const SEVERITY: Record<string, Severity> = {
  critical: "critical",
  high: "high",
  low: "low",
  info: "low",
};

function advisory(name: unknown, id: unknown, title: unknown, severity?: unknown): Advisory {
  return {
    package: String(name),
    id: String(id),
    title: String(title),
    severity: SEVERITY[String(severity)] ?? "medium",
  };
}

const objects = (value: unknown): JsonObject[] => listOf(value).filter(isObject);
const jsonLines = (output: string): JsonObject[] =>
  output.split("\n").map(parseObject).filter(isObject);
const fromRegistry = (entry: JsonObject): Advisory =>
  advisory(entry.module_name ?? entry.name, entry.url ?? entry.id, entry.title, entry.severity);

const readNpm: Reader = (output) => {
  const { vulnerabilities, advisories } = parseObject(output) ?? {};
  // pnpm and npm 6 list advisories. Later npm lists packages, with `via` naming a dependency or
  // holding an advisory.
  if (isObject(advisories)) return objects(Object.values(advisories)).map(fromRegistry);
  if (!isObject(vulnerabilities)) return undefined;
  return objects(Object.values(vulnerabilities)).flatMap(({ via }) =>
    objects(via).map(fromRegistry),
  );
};

const readYarnClassic: Reader = (output) => {
  const lines = jsonLines(output);
  if (!lines.some(({ type }) => type === "auditSummary")) return undefined;
  return lines
    .filter(({ type }) => type === "auditAdvisory")
    .map((line) => fromRegistry(objectAt(line, "data", "advisory")));
};

const readYarn: Reader = (output, exitCode) => {
  const found: Advisory[] = [];
  for (const { value, children } of jsonLines(output)) {
    if (!isObject(children)) continue;
    found.push(advisory(value, children.URL ?? children.ID, children.Issue, children.Severity));
  }
  if (found.length > 0) return found;

  // Some versions print npm's format instead, and a clean audit may print nothing at all.
  return readNpm(output, exitCode) ?? (exitCode === 0 ? [] : undefined);
};

const readCargo: Reader = (output) => {
  const { list } = objectAt(parseObject(output), "vulnerabilities");
  if (!Array.isArray(list)) return undefined;
  return list
    .map((entry) => objectAt(entry, "advisory"))
    .map((entry) => advisory(entry.package, entry.id, entry.title));
};

const readPip: Reader = (output) => {
  const dependencies = parseObject(output)?.dependencies;
  if (!Array.isArray(dependencies)) return undefined;
  return objects(dependencies).flatMap(({ name, vulns }) =>
    objects(vulns).map(({ id, fix_versions }) =>
      advisory(name, id, `fixed in ${listOf(fix_versions).join(", ") || "no release"}`),
    ),
  );
};

const NPM: ExternalTool<Advisory[]> = { command: ["npm", "audit", "--json"], read: readNpm };

export const LOCKFILE =
  /^(?:package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|bun\.lockb?|(?:yarn|Cargo|uv|poetry|Pipfile|Gemfile|composer|mix|pubspec)\.lock|requirements\.txt|go\.sum)$/;

/** The audit command for a lockfile. Undefined for a package manager whose report is not known. */
export function auditFor(lockfile: ProjectFile): ExternalTool<Advisory[]> | undefined {
  switch (lockfile.name) {
    case "package-lock.json":
    case "npm-shrinkwrap.json":
      return NPM;
    case "pnpm-lock.yaml":
      return { command: ["pnpm", "audit", "--json"], read: readNpm };
    case "yarn.lock":
      return lockfile.text.includes("# yarn lockfile v1")
        ? { command: ["yarn", "audit", "--json"], read: readYarnClassic }
        : { command: ["yarn", "npm", "audit", "--all", "--recursive", "--json"], read: readYarn };
    case "Cargo.lock":
      return { command: ["cargo", "audit", "--json"], read: readCargo };
    case "requirements.txt":
      // Resolving the requirements would install them, and so run their code.
      return {
        command: ["pip-audit", "-r", lockfile.name, "--no-deps", "--disable-pip", "-f", "json"],
        read: readPip,
      };
    default:
      return undefined;
  }
}
