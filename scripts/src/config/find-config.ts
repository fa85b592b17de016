import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { WavegateError } from "../errors/wavegate-error.ts";
import { readUserFile } from "../store/files.ts";
import { decodeText, type Encoding, readableText } from "../text/decode.ts";
import { type Outline, outline } from "./section.ts";

export interface ConfigFile extends Outline {
  file: string;
  encoding: Encoding;
}

function candidates(root: string): string[] {
  const { SO_CONFIG_FILE, SO_PLATFORM } = process.env;
  const names = SO_PLATFORM === "codex" ? ["AGENTS.md", "CLAUDE.md"] : ["CLAUDE.md", "AGENTS.md"];
  return [...(SO_CONFIG_FILE ? [SO_CONFIG_FILE] : []), ...names, ".claude/CLAUDE.md"].map((name) =>
    resolve(root, name),
  );
}

/** The first file that has the section, or else the first with any text. Files are never merged. */
function firstWithSection(files: string[], readFile = readUserFile): ConfigFile | undefined {
  let fallback: ConfigFile | undefined;
  for (const file of files) {
    const read = readFile(file);
    if (!read?.text.trim()) continue;

    const text = readableText(read);
    const found = {
      file,
      encoding: text === read.text ? read.encoding : "utf-8",
      ...outline(text),
    };
    if (found.section) return found;

    fallback ??= found;
  }

  return fallback;
}

/** Whether the file has an `@AGENTS.md` import, which makes Claude Code read that file too. */
export function importsAgentsFile({ lines }: Outline): boolean {
  return lines.some(({ text, fenced }) => !fenced && /(?:^|\s)@(?:\.\/)?AGENTS\.md\b/i.test(text));
}

function namedFile(file: string): ConfigFile | undefined {
  if (!existsSync(file)) {
    throw new WavegateError("no-config-file", `${file} does not exist.`, {
      hint: "Name a markdown file that has a Session Config section, or name none to use the project's.",
    });
  }
  if (statSync(file).isDirectory()) return findConfig(file);

  const found = firstWithSection([file]);
  const defersToAgentsFile = !found || (!found.section && importsAgentsFile(found));
  return defersToAgentsFile ? firstWithSection([file, join(dirname(file), "AGENTS.md")]) : found;
}

/** The instruction file that holds a project's Session Config. `file` names one instead. */
export function findConfig(root: string, file?: string): ConfigFile | undefined {
  return file === undefined ? firstWithSection(candidates(root)) : namedFile(resolve(root, file));
}

/** What `findConfig` will give once the files that `isEdited` picks hold `text`. */
export function findConfigAfter(
  root: string,
  isEdited: (file: string) => boolean,
  text: string,
): ConfigFile | undefined {
  return firstWithSection(candidates(root), (file) =>
    isEdited(file) ? decodeText(Buffer.from(text)) : readUserFile(file),
  );
}

/** The nearest folder, from `from` up, that has a Session Config or is a repository's root. */
export function findConfigRoot(from: string): string {
  let nearest: string | undefined;
  for (let folder = resolve(from); ; folder = dirname(folder)) {
    const found = findConfig(folder);
    if (found?.section || existsSync(join(folder, ".git"))) return folder;
    if (found) nearest ??= folder;
    if (dirname(folder) === folder) return nearest ?? resolve(from);
  }
}
