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
  const rivals = kind === "skill" ? ["skill", "command"] : ["agent"];
  const holder = components.find(
    (other) =>
      rivals.includes(other.kind) && [other.name, other.frontmatter.data.name].includes(name),
  );
  if (holder) throw nameTaken(holder.file);

  const file = layout.prefix + (kind === "skill" ? `skills/${name}/SKILL.md` : `agents/${name}.md`);
  const words = name.replaceAll("-", " ");
  createFrom(`${kind}.md`, target, file, {
    // Quotes keep a name such as 404 or null a string.
    name: /^(\d|(null|true|false)$)/.test(name) ? `"${name}"` : name,
    title: words.charAt(0).toUpperCase() + words.slice(1),
    description: JSON.stringify(
      oneLine(description ?? "") || `Use when the user asks for ${words}.`,
    ),
  });

  const isUnlisted = kind === "agent" && declaredPaths(manifest, "agents").length > 0;
  const listing = isUnlisted
    ? ` Add "./${file}" to "agents" in plugin.json, or the host will not load it.`
    : "";
  return { root, created: [file], changed: [], next: `Write the ${kind} in ${file}.${listing}` };
}
