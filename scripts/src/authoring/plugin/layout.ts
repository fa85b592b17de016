import { existsSync } from "node:fs";
import { join } from "node:path";

export const MANIFEST = ".claude-plugin/plugin.json";
export const MARKETPLACE_FILE = ".claude-plugin/marketplace.json";
export const MCP_FILE = ".mcp.json";

/**
 * Where the host looks for components: at the top of a plugin, and under `.claude/` in a project.
 */
export interface Layout {
  kind: "plugin" | "project";
  /** Goes before `skills/`, `agents/` and the like. */
  prefix: string;
  hooksFile: string;
  /** The variable that the host sets to the top folder. */
  rootVariable: string;
}

export const PLUGIN_LAYOUT: Layout = {
  kind: "plugin",
  prefix: "",
  hooksFile: "hooks/hooks.json",
  rootVariable: "CLAUDE_PLUGIN_ROOT",
};

export const PROJECT_LAYOUT: Layout = {
  kind: "project",
  prefix: ".claude/",
  hooksFile: ".claude/settings.json",
  rootVariable: "CLAUDE_PROJECT_DIR",
};

/**
 * Whether a folder is a plugin or a project. A manifest is optional, so component folders make it a
 * plugin unless it also has a `.claude` folder.
 */
export function detectLayout(root: string): Layout | undefined {
  const has = (...paths: string[]): boolean => paths.some((path) => existsSync(join(root, path)));
  if (has(MANIFEST, MARKETPLACE_FILE)) return PLUGIN_LAYOUT;
  if (has(".claude")) return PROJECT_LAYOUT;
  if (has("commands", "skills", "agents", "output-styles", PLUGIN_LAYOUT.hooksFile)) {
    return PLUGIN_LAYOUT;
  }
  return has(MCP_FILE) ? PROJECT_LAYOUT : undefined;
}
