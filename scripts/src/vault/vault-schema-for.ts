import { isAbsolute } from "node:path";
import type { SessionConfig } from "../config/session-config.ts";
import { messageOf } from "../errors/causes.ts";
import { couldOverlap } from "../scope/overlap.ts";
import { fenced } from "../text/markdown.ts";
import { configuredVault, projectPath } from "./locate-vault.ts";
import { noteSchema } from "./note-rules.ts";

function describeSchema(vault: string): string {
  try {
    return `A note's YAML frontmatter must fit this JSON Schema:\n\n${fenced(JSON.stringify(noteSchema(vault)), "json")}`;
  } catch (cause) {
    return `The schema for a note's frontmatter cannot be read, so follow the notes beside yours.\n\n${fenced(messageOf(cause))}`;
  }
}

/** Text for the brief of a task whose paths could hold a note of the vault. It never throws. */
export function vaultSchemaFor(
  root: string,
  config: SessionConfig,
  patterns: readonly string[],
): string | undefined {
  const vault =
    config["vault-sync"].enabled || config["vault-integration"].enabled
      ? configuredVault(root, config)
      : undefined;
  if (!vault) return undefined;

  const folder = projectPath(root, vault, "");
  // A task writes only inside the project. In a vault that holds the project, each of its markdown files is a note.
  const holdsProject = /^(?:\.\.\/?)*$/.test(folder);
  if (!holdsProject && (folder.startsWith("../") || isAbsolute(folder))) return undefined;

  // A path without a wildcard may be a folder, but one with an extension is hardly ever.
  const candidates = patterns.filter((pattern) => !/\.(?!md$)\w+$/i.test(pattern));
  if (!couldOverlap(candidates, [holdsProject ? "**/*.md" : `${folder}/**/*.md`])) return undefined;

  return [
    `Markdown files ${holdsProject ? "here" : `in ${folder}`} are notes of an Obsidian vault.`,
    describeSchema(vault),
    "Set `updated` when you change a note, if the schema has it. Each [[wiki-link]] must name a note that exists.",
  ].join("\n\n");
}
