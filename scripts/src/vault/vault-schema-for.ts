import { isAbsolute } from "node:path";
import type { SessionConfig } from "../config/session-config.ts";
import { messageOf } from "../errors/causes.ts";
import { couldOverlap } from "../scope/overlap.ts";
import { fenced } from "../text/markdown.ts";
import { configuredVault, projectPath } from "./locate-vault.ts";
import { noteSchema } from "./note-rules.ts";

function describeSchema(vault: string): string {
  try {
    const schema = fenced(JSON.stringify(noteSchema(vault)), "json");
    return `A note's YAML frontmatter must fit this JSON Schema:\n\n${schema}`;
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
  // A task writes only inside the project. In a vault that holds the project, each of its markdown
  // files is a note.
  const holdsProject = /^(?:\.\.\/?)*$/.test(folder);
  if (!holdsProject && (folder.startsWith("../") || isAbsolute(folder))) return undefined;

  // `couldOverlap` assumes that any path may be a folder of notes. Leave out those with an
  // extension other than `.md`, which hardly ever are.
  const candidates = patterns.filter((pattern) => !/\.(?!md$)\w+$/i.test(pattern));
  if (!couldOverlap(candidates, [holdsProject ? "**/*.md" : `${folder}/**/*.md`])) return undefined;

  const where = holdsProject ? "here" : `in ${folder}`;
  return [
    `Markdown files ${where} are notes of an Obsidian vault.`,
    describeSchema(vault),
    "Set `updated` when you change a note, if the schema has it. Each [[wiki-link]] must name a note that exists.",
  ].join("\n\n");
}
