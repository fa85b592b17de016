import { readFileSync } from "node:fs";
import { stringify } from "yaml";
import { spellCommands } from "../../engine/host.ts";
import { pluginPath } from "../../process/plugin.ts";
import { hookCommand, type RenderedPage, readSources, slashedPath } from "./sources.ts";

/** It differs from the name of the repository's own marketplace, which Codex may also know. */
export const MARKETPLACE_NAME = "wavegate-local";
export const PLUGIN_DIR = "wavegate";
export const RULES_FILE = "rules/wavegate.rules";

const STEP_COMMANDS = ["session", "plan", "go", "next", "task", "answer", "close"];

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

function hooks(): object {
  const on = (matcher?: string, more = {}): object[] => [
    { matcher, hooks: [{ type: "command", command: hookCommand("codex"), ...more }] },
  ];
  return {
    hooks: {
      // The first hook after an update builds the plugin, which needs the longer timeout.
      SessionStart: on(undefined, { timeout: 300 }),
      UserPromptSubmit: on(),
      PreToolUse: on("Bash|apply_patch"),
      PostToolUse: [...on("spawn_agent$"), ...on("Bash|apply_patch", { async: true })],
      Stop: on(),
      SubagentStop: on(),
    },
  };
}

/** Codex has no commands, so each becomes a skill that only the user can invoke. */
function skillFiles(): [path: string, text: string][] {
  const { commands, skills } = readSources("codex");
  const names = commands.map(({ name }) => name);

  const skill = ({ name, description, body }: RenderedPage): [string, string] => {
    const head = stringify(
      { name, description: spellCommands(description, "codex", names) },
      { lineWidth: 0 },
    );
    return [
      `skills/${name}/SKILL.md`,
      `---\n${head}---\n\n${spellCommands(body, "codex", names)}\n`,
    ];
  };

  const userOnly = stringify({ policy: { allow_implicit_invocation: false } });
  return [
    ...[...skills, ...commands].map(skill),
    ...names.map((name): [string, string] => [`skills/${name}/agents/openai.yaml`, userOnly]),
  ];
}

function rules(): string {
  const pattern = JSON.stringify(["node", slashedPath("scripts", "wavegate.mjs"), STEP_COMMANDS]);
  return `# Lets Wavegate's session steps, and the checks that they run, leave the sandbox.\nprefix_rule(pattern=${pattern}, decision="allow")\n`;
}

/**
 * A plugin with no code of its own: it runs this copy of Wavegate, so Codex has nothing to install
 * or build.
 */
export function codexFiles(allowSteps: boolean): Record<string, string> {
  const manifest = readFileSync(pluginPath(".claude-plugin", "plugin.json"), "utf8");
  const { name, author: owner } = JSON.parse(manifest) as { name: string; author: object };
  const plugin = [
    [".claude-plugin/plugin.json", manifest],
    [
      ".claude-plugin/marketplace.json",
      json({ name: MARKETPLACE_NAME, owner, plugins: [{ name, source: "./" }] }),
    ],
    ["hooks/hooks.json", json(hooks())],
    ...skillFiles(),
  ];

  return {
    ...Object.fromEntries(plugin.map(([path, text]) => [`${PLUGIN_DIR}/${path}`, text])),
    ...(allowSteps && { [RULES_FILE]: rules() }),
  };
}
