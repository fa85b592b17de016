import { checkTargets } from "./check-targets.ts";
import { readJson } from "./files.ts";
import { MCP_FILE } from "./layout.ts";
import { childOf, entriesOf } from "./located.ts";
import { error, type PluginProblem, problemPlace } from "./problem.ts";
import { type Plugin, usablePaths } from "./read-plugin.ts";

/**
 * MCP servers may stand in `.mcp.json`, in files that the manifest names, and in the manifest
 * itself.
 */
export function checkServers(plugin: Plugin): PluginProblem[] {
  const { root, manifest } = plugin;
  const problems: PluginProblem[] = [];
  const files = new Set([
    MCP_FILE,
    ...usablePaths(manifest, "mcpServers").filter((path) => path.endsWith(".json")),
  ]);
  const lists = [...files]
    .map((file) => readJson(root, file, problems))
    .filter((json) => json !== undefined)
    .map((json) => (childOf(json, "mcpServers").data ? childOf(json, "mcpServers") : json));
  if (manifest) lists.push(childOf(manifest, "mcpServers"));

  for (const [name, server] of lists.flatMap(entriesOf)) {
    if (name === "$schema") continue;

    if (!["command", "url"].some((key) => typeof childOf(server, key).data === "string")) {
      problems.push(
        error(
          "mcp-server",
          problemPlace(server),
          `The server "${name}" needs a "command" or a "url".`,
        ),
      );
    }

    problems.push(...checkTargets(plugin, server, "mcp-server"));
  }

  return problems;
}
