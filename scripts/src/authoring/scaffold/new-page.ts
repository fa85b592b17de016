import { oneLine } from "../../text/phrases.ts";
import { declaredPaths, readPlugin } from "../plugin/read-plugin.ts";
import { createFrom, findTarget, nameTaken, requireName, type Scaffold } from "./target.ts";

export interface PageOptions {
  dir?: string;
  description?: string;
}

/** Starts a skill or an agent. */
export function newPage(
  kind: "skill" | "agent",
  name: string,
  { dir, description }: PageOptions,
): Scaffold {
  requireName(name);
  const target = findTarget(dir);
  const { root, layout } = target;
  const { components, manifest } = readPlugin(root, layout);
  const clashingKinds = kind === "skill" ? ["skill", "command"] : ["agent"];
  const existing = components.find(
    (other) =>
      clashingKinds.includes(other.kind) &&
      [other.name, other.frontmatter.data.name].includes(name),
  );
  if (existing) throw nameTaken(existing.file);

  const file = layout.prefix + (kind === "skill" ? `skills/${name}/SKILL.md` : `agents/${name}.md`);
  const words = name.replaceAll("-", " ");
  createFrom(`${kind}.md`, target, file, {
    // Without quotes, YAML would read a name such as 404 or null as something other than a string.
    name: /^(\d|(null|true|false)$)/.test(name) ? `"${name}"` : name,
    title: words.charAt(0).toUpperCase() + words.slice(1),
    description: JSON.stringify(
      oneLine(description ?? "") || `Use when the user asks for ${words}.`,
    ),
  });

  const isUnlisted = kind === "agent" && declaredPaths(manifest, "agents").length > 0;
  const reminder = isUnlisted
    ? ` Add "./${file}" to "agents" in plugin.json, or the host will not load it.`
    : "";
  return { root, created: [file], changed: [], next: `Write the ${kind} in ${file}.${reminder}` };
}
