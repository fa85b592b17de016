import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { pluginPath } from "../../process/plugin.ts";
import { readUserFile } from "../../store/files.ts";
import { parseFrontmatter } from "../../store/frontmatter.ts";

const OWN_PREFIX = "wavegate:";
const withPluginRoot = (text: string): string =>
  text.replace(/\$\{CLAUDE_PLUGIN_ROOT\}/g, () => pluginPath());

/** Fills a prompt of templates/autopilot in one pass, so that braces in a value stay text. */
export function stagePrompt(
  name: "plan" | "replan" | "mend-plan" | "task",
  values: Record<string, string>,
): string {
  const template = readFileSync(pluginPath("templates", "autopilot", `${name}.md`), "utf8");
  return `${template.replace(/\{\{(\w+)\}\}/g, (_, key: string) => values[key] ?? "").trim()}\n`;
}

/** The planning skill's judgement: its sections up to the one on submitting, which is the driver's job here. */
export function planningGuide(): string {
  const skill = readFileSync(pluginPath("skills", "session-plan", "SKILL.md"), "utf8");
  const sections = skill.split(/^(?=## )/m).slice(1);
  const submitting = sections.findIndex((section) => /^## .*submit/i.test(section));
  return withPluginRoot(sections.slice(0, submitting).join("").trim());
}

/** An agent's markdown: the plugin's, the project's or the user's. Empty for the coordinator, which has none. */
export function rolePrompt(root: string, agent: string): string {
  const folders = agent.startsWith(OWN_PREFIX)
    ? [pluginPath("agents")]
    : [root, homedir()].map((base) => join(base, ".claude", "agents"));

  // The name comes from a plan, so it may not lead out of those folders.
  const name = /^[\w-]+$/.exec(agent.replace(OWN_PREFIX, ""))?.[0];
  const [text = ""] = name
    ? folders.flatMap((folder) => readUserFile(join(folder, `${name}.md`))?.text ?? [])
    : [];
  return withPluginRoot(parseFrontmatter(text, agent).body.trim());
}
