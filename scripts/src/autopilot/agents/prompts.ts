import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { pluginPath } from "../../process/plugin.ts";
import { readUserFile } from "../../store/files.ts";
import { parseFrontmatter } from "../../store/frontmatter.ts";

const OWN_PREFIX = "wavegate:";
const withPluginRoot = (text: string): string =>
  text.replace(/\$\{CLAUDE_PLUGIN_ROOT\}/g, () => pluginPath());

/**
 * Fills in a template from templates/autopilot. It takes one pass, so that `{{…}}` inside a value
 * is not expanded.
 */
export function stagePrompt(
  name: "plan" | "replan" | "mend-plan" | "task",
  values: Record<string, string>,
): string {
  const template = readFileSync(pluginPath("templates", "autopilot", `${name}.md`), "utf8");
  return `${template.replace(/\{\{(\w+)\}\}/g, (_, key: string) => values[key] ?? "").trim()}\n`;
}

/**
 * The planning skill's advice, up to its section on submitting. In a headless run the autopilot
 * submits the plan, not the planner.
 */
export function planningGuide(): string {
  const skill = readFileSync(pluginPath("skills", "session-plan", "SKILL.md"), "utf8");
  const sections = skill.split(/^(?=## )/m).slice(1);
  const submitting = sections.findIndex((section) => /^## .*submit/i.test(section));
  return withPluginRoot(sections.slice(0, submitting).join("").trim());
}

/**
 * The body of an agent's definition, from the plugin, the project or the user's home. Empty if
 * there is no such file, as for the coordinator.
 */
export function rolePrompt(root: string, agent: string): string {
  const folders = agent.startsWith(OWN_PREFIX)
    ? [pluginPath("agents")]
    : [root, homedir()].map((base) => join(base, ".claude", "agents"));

  // The name comes from a plan, so make sure that it cannot lead out of those folders.
  const name = /^[\w-]+$/.exec(agent.replace(OWN_PREFIX, ""))?.[0];
  const files = name ? folders.map((folder) => readUserFile(join(folder, `${name}.md`))) : [];
  const text = files.find((file) => file !== undefined)?.text ?? "";
  return withPluginRoot(parseFrontmatter(text, agent).body.trim());
}
