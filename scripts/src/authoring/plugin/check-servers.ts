import { checkTargets } from "./check-targets.ts";
import { entriesOf, error, type Fault, inside, placeOf } from "./fault.ts";
import { readJson } from "./files.ts";
import { MCP_FILE } from "./layout.ts";
import { type Plugin, usablePaths } from "./read-plugin.ts";

/** MCP servers may stand in `.mcp.json`, in files that the manifest names, and in the manifest itself. */
export function checkServers(plugin: Plugin): Fault[] {
  const { root, manifest } = plugin;
  const faults: Fault[] = [];
  const files = new Set([MCP_FILE, ...usablePaths(manifest, "mcpServers").filter((path) => path.endsWith(".json"))]);
  const lists = [...files]
    .flatMap((file) => readJson(root, file, faults) ?? [])
    .map((json) => (inside(json, "mcpServers").data ? inside(json, "mcpServers") : json));
  if (manifest) lists.push(inside(manifest, "mcpServers"));

  for (const [name, server] of lists.flatMap(entriesOf)) {
    if (name === "$schema") continue;
    if (!["command", "url"].some((key) => typeof inside(server, key).data === "string")) {
      faults.push(error("mcp-server", placeOf(server), `The server "${name}" needs a "command" or a "url".`));
    }
    faults.push(...checkTargets(plugin, server, "mcp-server"));
  }
  return faults;
}
