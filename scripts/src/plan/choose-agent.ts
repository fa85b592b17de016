import { isTestPath } from "../source/test-files.ts";
import type { Task } from "./types.ts";

export interface AgentChoices {
  /** The `agent-mapping` setting. */
  mapping: Readonly<Record<string, string | undefined>> | null;
  /** Names of the project's own agents, which win over the plugin's of the same name. */
  projectAgents: readonly string[];
}

const PLUGIN_AGENTS = new Map([
  ["discovery", "analyst"],
  ["impl", "code-implementer"],
  ["test", "test-writer"],
  ["db", "db-specialist"],
  ["ui", "ui-developer"],
  ["docs", "docs-writer"],
  ["security", "code-implementer"],
  ["compliance", "code-implementer"],
  ["perf", "code-implementer"],
]);

const UI_PATH = /(^|\/)(components|ui|styles|views)(\/|$)|\.(tsx|jsx|vue|svelte|css|scss|html)$/i;
const REVIEWERS = ["session-reviewer", "security-reviewer", "architect-reviewer", "qa-strategist"];
const SPECIALITIES: [string, RegExp][] = [
  ["docs", /(^|\/)docs?(\/|$)|\.(md|mdx|rst|adoc)$/i],
  ["db", /(^|\/)(migrations?|db|prisma|database)(\/|$)|\.(sql|prisma)$/i],
  ["ui", UI_PATH],
];

export const isUiPath = (path: string): boolean => UI_PATH.test(path);

/**
 * The kind of agent that suits a task. A specialist gets it only if all of its source paths fit.
 */
function specialityOf({ role, paths }: Task): string {
  if (role === "discovery") return "discovery";

  const sources = paths.filter((path) => !isTestPath(path));
  if (role === "quality" || sources.length === 0) return "test";

  const match = SPECIALITIES.find(([, pattern]) => sources.every((path) => pattern.test(path)));
  return match?.[0] ?? "impl";
}

/**
 * The subagent type for a task: `agent-mapping` first, then the project's agents, then the
 * plugin's.
 */
export function chooseAgent(task: Task, { mapping, projectAgents }: AgentChoices): string {
  const wanted = task.agent ?? specialityOf(task);
  const mapped = new Map(Object.entries(mapping ?? {})).get(wanted);
  const name = mapped ?? PLUGIN_AGENTS.get(wanted) ?? wanted;

  const isPluginAgent =
    [...PLUGIN_AGENTS.values(), ...REVIEWERS].includes(name) && !projectAgents.includes(name);
  return isPluginAgent ? `wavegate:${name}` : name;
}
