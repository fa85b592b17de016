import type { ValidateFunction } from "ajv";
import { didYouMean } from "../../text/nearest.ts";
import { childOf, type Located } from "./located.ts";
import { error, type PluginProblem, problemPlace, schemaViolations, warning } from "./problem.ts";
import type { Component, ComponentKind, Plugin } from "./read-plugin.ts";
import validateAgent from "./schemas/agent.schema.ts?validator";
import validateOutputStyle from "./schemas/output-style.schema.ts?validator";
import validateSkill from "./schemas/skill.schema.ts?validator";

const VALIDATORS: Record<ComponentKind, ValidateFunction> = {
  command: validateSkill,
  skill: validateSkill,
  agent: validateAgent,
  "output-style": validateOutputStyle,
};

/** Honoured in a project's own agents only. */
const IGNORED_IN_PLUGIN_AGENTS = ["permissionMode", "hooks", "mcpServers"];

/** A key with no value counts as absent. */
export function fieldsOf({ file, frontmatter }: Component): Located {
  const data = Object.fromEntries(
    Object.entries(frontmatter.data).filter(([, value]) => value !== null),
  );
  return { file, data, lineOf: frontmatter.lineOf };
}

/**
 * Validates the frontmatter. Agents list their tools under `tools` and skills under
 * `allowed-tools`, so mixing the two up gets a message of its own.
 */
function checkFields(component: Component): PluginProblem[] {
  const { kind } = component;
  const problems = schemaViolations("frontmatter", VALIDATORS[kind], fieldsOf(component));
  if (kind === "output-style") return problems;

  const own = kind === "agent" ? "tools" : "allowed-tools";
  const other = kind === "agent" ? "allowed-tools" : "tools";
  const message = `The host ignores "${other}" in this ${kind}. Did you mean "${own}"?`;
  return problems.map((problem) =>
    problem.message.startsWith(`"${other}" is not`) ? { ...problem, message } : problem,
  );
}

function checkDescription({ kind, file, frontmatter }: Component): PluginProblem[] {
  if (frontmatter.problems.length > 0 || String(frontmatter.data.description ?? "").trim()) {
    return [];
  }

  const missing = frontmatter.present
    ? '"description" is missing'
    : 'No frontmatter opens with "---" on the first line';
  const place = { file, line: 1 };
  return kind === "skill" || kind === "agent"
    ? [
        error(
          "frontmatter",
          place,
          `${missing}, so the model cannot tell when to use this ${kind}.`,
        ),
      ]
    : [warning("frontmatter", place, `${missing}, so menus have no description to show.`)];
}

function checkAgent(agent: Component, { layout, name, components }: Plugin): PluginProblem[] {
  const fields = fieldsOf(agent);
  if (layout.kind === "project") {
    const isNamed = agent.frontmatter.data.name || agent.frontmatter.problems.length > 0;
    return isNamed
      ? []
      : [error("frontmatter", { file: agent.file, line: 1 }, '"name" is missing.')];
  }

  const ignored = IGNORED_IN_PLUGIN_AGENTS.filter((key) => childOf(fields, key).data !== undefined);
  const known = components
    .filter(({ kind }) => kind === "skill" || kind === "command")
    .map((skill) => skill.name);
  const preloaded = childOf(fields, "skills");
  const unknown = String(preloaded.data ?? "")
    .split(/[\s,]+/)
    .map((skill) => skill.replace(`${name}:`, ""))
    .filter((skill) => skill && !skill.includes(":") && !known.includes(skill));

  return [
    ...ignored.map((key) =>
      warning(
        "ignored-field",
        problemPlace(childOf(fields, key)),
        `The host ignores "${key}" in a plugin's agent.`,
      ),
    ),
    ...unknown.map((skill) =>
      warning(
        "missing-component",
        problemPlace(preloaded),
        `This plugin has no skill "${skill}".${didYouMean(skill, known)}`,
      ),
    ),
  ];
}

/**
 * Finds duplicate names. Commands and skills share one namespace, in which both the file's name and
 * `name:` count.
 */
function checkNames(components: Component[]): PluginProblem[] {
  const owners = new Map<string, Component>();
  return components.flatMap((component) => {
    const { kind, name, file, frontmatter } = component;
    const names = [...new Set([name, String(frontmatter.data.name ?? name)])];
    const keyOf = (candidate: string): string =>
      `${kind === "command" ? "skill" : kind} ${candidate.toLowerCase()}`;
    const clash = names.find((candidate) => owners.has(keyOf(candidate)));
    if (clash !== undefined) {
      const message = `${owners.get(keyOf(clash))?.file} is also named "${clash}", so one hides the other. Rename one.`;
      return [error("duplicate-name", { file }, message)];
    }

    for (const candidate of names) owners.set(keyOf(candidate), component);
    return [];
  });
}

export function checkComponents(plugin: Plugin): PluginProblem[] {
  return [
    ...plugin.components.flatMap((component) => [
      ...checkDescription(component),
      ...checkFields(component),
      ...(component.kind === "agent" ? checkAgent(component, plugin) : []),
    ]),
    ...checkNames(plugin.components),
  ];
}
