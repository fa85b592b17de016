import { parse } from "jsonc-parser";
import { stringify } from "yaml";
import { type ProjectFiles, projectFiles } from "../gate/detect/project-files.ts";
import { parseObject } from "../store/json-values.ts";

/** The few formatter settings that bear on the files that bootstrap writes. */
export interface Style {
  /** For JSON. YAML has no tabs, and takes `width` spaces. */
  indent: string;
  width: number;
  singleQuote: boolean;
  /** Unless told of frontmatter, Biome takes it for a paragraph between two rules. Prettier wants no padding. */
  padFrontmatter: boolean;
  lineEnd: "\n" | "\r\n";
}

/** Settings are matched, not parsed: they come as JSON, YAML, TOML, INI and JavaScript. */
function setting(text: string, name: string): string | undefined {
  return new RegExp(`\\b${name}["']?\\s*[:=]\\s*["']?(\\w+)`).exec(text)?.[1];
}

/** The sections of .editorconfig that cover JSON, the one that wins first. */
function editorSettings(files: ProjectFiles): string {
  const sections = files.text(".editorconfig").split(/^(?=\[)/m);
  return sections
    .filter((section) => /^\[(?:\*\*?|\*.*\bjson\b.*)\]/.test(section))
    .reverse()
    .join("\n");
}

function biomeSettings(files: ProjectFiles): string | undefined {
  const file = files.first("biome.json", "biome.jsonc");
  const settings: { formatter?: { enabled?: boolean } } | undefined =
    file && parse(files.text(file));
  return file && settings?.formatter?.enabled !== false ? files.text(file) : undefined;
}

function prettierSettings(files: ProjectFiles): string | undefined {
  const file = files.names.find((name) => /^(?:\.prettierrc|prettier\.config\.)/.test(name));
  const manifest = files.text("package.json");
  if (!file && !/"prettier"\s*:/.test(manifest)) return undefined;
  const text = file ? files.text(file) : JSON.stringify(parseObject(manifest)?.prettier ?? {});
  return text.split(/\boverrides\b/)[0];
}

export function indentIn(json: string): string | undefined {
  return /^[ \t]+(?=")/m.exec(json)?.[0];
}

/** The project's style, as its Biome, Prettier and EditorConfig files state it, or as its package.json shows it. */
export function detectStyle(root: string): Style {
  const files = projectFiles(root);
  const biome = biomeSettings(files);
  const prettier = prettierSettings(files);
  const editor = editorSettings(files);
  const shown =
    biome === undefined && prettier === undefined
      ? indentIn(files.text("package.json"))
      : undefined;
  const from = (text: string | undefined, name: string): string | undefined =>
    setting(text ?? "", name);
  const kind =
    from(biome, "indentStyle") ?? from(prettier, "useTabs") ?? from(editor, "indent_style");
  const tabs = kind ? kind === "tab" || kind === "true" : biome !== undefined || shown === "\t";
  const stated =
    from(biome, "indentWidth") ?? from(prettier, "tabWidth") ?? from(editor, "indent_size");
  const width = Math.min(Number(stated) || (shown?.startsWith(" ") ? shown.length : 2), 16);
  const lineEnd =
    from(biome, "lineEnding") ?? from(prettier, "endOfLine") ?? from(editor, "end_of_line");

  return {
    indent: tabs ? "\t" : " ".repeat(width),
    width,
    singleQuote: from(prettier, "singleQuote") === "true",
    padFrontmatter:
      biome !== undefined && prettier === undefined && from(biome, "frontmatter") !== "true",
    lineEnd: lineEnd === "crlf" ? "\r\n" : "\n",
  };
}

/** Gives a new file's text the project's form. */
export function styled(text: string, { padFrontmatter, lineEnd }: Style): string {
  const padded = padFrontmatter
    ? text.replace(/^---\n([\s\S]*?)\n---\n/, "---\n\n$1\n\n---\n")
    : text;
  return padded.replaceAll("\n", lineEnd);
}

/** Give it no arrays: formatters fold those by line width, but keep an opened object open. */
export function asJson(value: object, { indent }: Style): string {
  return `${JSON.stringify(value, null, indent)}\n`;
}

export function asYaml(value: object, { width, singleQuote }: Style): string {
  return stringify(value, {
    indent: width,
    singleQuote: singleQuote || null,
    lineWidth: 0,
    nullStr: "",
  });
}
