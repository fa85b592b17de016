import { posix } from "node:path";
import { statOf } from "./files.ts";
import { childOf, elementsOf, type Located } from "./located.ts";
import { error, type PluginProblem, problemPlace, schemaViolations, warning } from "./problem.ts";
import { declaredPaths, leavesPlugin, type Plugin } from "./read-plugin.ts";
import validateManifest from "./schemas/manifest.schema.ts?validator";
import validateMarketplace from "./schemas/marketplace.schema.ts?validator";

const PATH_KEYS = [
  "commands",
  "skills",
  "agents",
  "outputStyles",
  "hooks",
  "mcpServers",
  "lspServers",
];
const COMPONENT_FOLDERS = ["commands", "skills", "agents", "hooks", "output-styles"];

function checkPath(root: string, path: string, at: Located): PluginProblem[] {
  if (/^https?:\/\//.test(path)) return [];
  if (leavesPlugin(path) || !(path === "." || path.startsWith("./"))) {
    return [
      error(
        "manifest",
        problemPlace(at),
        `"${path}" must start with "./" and stay inside this folder.`,
      ),
    ];
  }

  return statOf(root, path)
    ? []
    : [error("missing-file", problemPlace(at), `"${path}" does not exist.`)];
}

export function checkManifest({ root, manifest }: Plugin): PluginProblem[] {
  if (!manifest) return [];

  const declared = PATH_KEYS.flatMap((key) => declaredPaths(manifest, key));
  const misplaced = COMPONENT_FOLDERS.map((name) => `.claude-plugin/${name}`).filter(
    (folder) => statOf(root, folder) && !declared.some(({ data }) => data.includes(folder)),
  );

  return [
    ...schemaViolations("manifest", validateManifest, manifest),
    ...declared.flatMap((path) => checkPath(root, path.data, path)),
    ...misplaced.map((file) =>
      error("manifest", { file }, "The host does not look here. Move it to the top folder."),
    ),
  ];
}

/** The entries whose plugin lies in the marketplace's own folder, each with its path. */
export function localEntries(marketplace: Located): { entry: Located; path: string }[] {
  const base = childOf(childOf(marketplace, "metadata"), "pluginRoot").data;
  return elementsOf(childOf(marketplace, "plugins")).flatMap((entry) => {
    const source = childOf(entry, "source").data;
    if (typeof source !== "string") return [];
    const isBare = typeof base === "string" && !source.startsWith(".");
    return [{ entry, path: isBare ? `./${posix.join(base, source)}` : source }];
  });
}

export function checkMarketplace(root: string, marketplace: Located): PluginProblem[] {
  const names = elementsOf(childOf(marketplace, "plugins")).map((entry) => childOf(entry, "name"));
  const repeated = names.filter(
    ({ data }, at) => data && names.findIndex((other) => other.data === data) < at,
  );

  return [
    ...schemaViolations("manifest", validateMarketplace, marketplace),
    ...localEntries(marketplace).flatMap(({ entry, path }) =>
      checkPath(root, path, childOf(entry, "source")),
    ),
    ...repeated.map((name) =>
      error("duplicate-name", problemPlace(name), `Two plugins are named "${name.data}".`),
    ),
  ];
}

/** Warns where a marketplace entry and its plugin's manifest disagree. */
export function checkEntry(entry: Located, { manifest }: Plugin): PluginProblem[] {
  return ["name", "version"].flatMap((key) => {
    const listed = childOf(entry, key);
    const own = manifest && childOf(manifest, key).data;
    if (listed.data === undefined || own === undefined || listed.data === own) return [];

    return [
      warning(
        "manifest",
        problemPlace(listed),
        `The ${key} is "${listed.data}" here and "${own}" in plugin.json.`,
      ),
    ];
  });
}
