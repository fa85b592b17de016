import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { pluginPath } from "../../process/plugin.ts";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import { parseFrontmatter } from "../../store/frontmatter.ts";
import { decodeText } from "../../text/decode.ts";
import { toPosixPath } from "../../text/slashes.ts";

export type Editor = "codex" | "cursor";

/** A command or skill of the plugin, with what Claude Code would have substituted filled in. */
export interface RenderedPage {
  name: string;
  description: string;
  body: string;
}

/** The skill that a resumed or compacted conversation starts from, with no command before it. */
const ENTRY_SKILL = "wave-executor";

export const slashedPath = (...parts: string[]): string => toPosixPath(pluginPath(...parts));

export const hookCommand = (editor: Editor): string =>
  `node ${quoteForShell(slashedPath("hooks", "run.cjs"))} ${editor}`;

function fillIn(text: string): string {
  return text
    .replace(/"\$\{CLAUDE_PLUGIN_ROOT\}\/([^"]+)"/g, (_, path) => quoteForShell(slashedPath(path)))
    .replace(/\$\{CLAUDE_PLUGIN_ROOT\}/g, () => slashedPath())
    .replaceAll("$ARGUMENTS", "(see their message)");
}

function readPage(name: string, ...parts: string[]): RenderedPage {
  const file = pluginPath(...parts);
  const { data, body } = parseFrontmatter(decodeText(readFileSync(file)).text, file);
  return { name, description: String(data.description), body: fillIn(body).trim() };
}

/**
 * The plugin's commands and skills. Each one that a conversation can start from ends with the notes
 * on how this editor differs.
 */
export function readSources(editor: Editor): { commands: RenderedPage[]; skills: RenderedPage[] } {
  const notes = readPage(editor, "templates", "editors", `${editor}.md`).body;

  const withNotes = (page: RenderedPage): RenderedPage => ({
    ...page,
    body: `${page.body}\n\n${notes}`,
  });

  const namesIn = (folder: string): string[] =>
    readdirSync(pluginPath(folder))
      .filter((name) => !name.startsWith("."))
      .sort();

  return {
    commands: namesIn("commands").map((file) =>
      withNotes(readPage(basename(file, ".md"), "commands", file)),
    ),
    skills: namesIn("skills")
      .map((name) => readPage(name, "skills", name, "SKILL.md"))
      .map((page) => (page.name === ENTRY_SKILL ? withNotes(page) : page)),
  };
}
