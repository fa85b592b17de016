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
  /**
   * Unless its `frontmatter` option is on, Biome reads front matter as a paragraph between two
   * horizontal rules, and wants blank lines around it. Prettier wants none.
   */
  padFrontmatter: boolean;
  lineEnd: "\n" | "\r\n";
}

/** Settings are matched, not parsed: they come as JSON, YAML, TOML, INI and JavaScript. */
function setting(text: string | undefined, name: string): string | undefined {
  return new RegExp(`\\b${name}["']?\\s*[:=]\\s*["']?(\\w+)`).exec(text ?? "")?.[1];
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

/**
 * The project's style, as its Biome, Prettier and EditorConfig files state it, or as its
 * package.json shows it.
 */
export function detectStyle(root: string): Style {
  const files = projectFiles(root);
  const biome = biomeSettings(files);
  const prettier = prettierSettings(files);
  const editor = editorSettings(files);

  // With no formatter configured, package.json shows how the project indents.
  const hasFormatter = biome !== undefined || prettier !== undefined;
  const seenIndent = hasFormatter ? undefined : indentIn(files.text("package.json"));

  const indentStyle =
    setting(biome, "indentStyle") ??
    setting(prettier, "useTabs") ??
    setting(editor, "indent_style");
  const tabsByDefault = biome !== undefined || seenIndent === "\t";
  const tabs = indentStyle ? indentStyle === "tab" || indentStyle === "true" : tabsByDefault;

  const statedWidth =
    setting(biome, "indentWidth") ??
    setting(prettier, "tabWidth") ??
    setting(editor, "indent_size");
  const seenWidth = seenIndent?.startsWith(" ") ? seenIndent.length : 2;
  const width = Math.min(Number(statedWidth) || seenWidth, 16);

  const lineEnd =
    setting(biome, "lineEnding") ??
    setting(prettier, "endOfLine") ??
    setting(editor, "end_of_line");

  return {
    indent: tabs ? "\t" : " ".repeat(width),
    width,
    singleQuote: setting(prettier, "singleQuote") === "true",
    padFrontmatter:
      biome !== undefined && prettier === undefined && setting(biome, "frontmatter") !== "true",
    lineEnd: lineEnd === "crlf" ? "\r\n" : "\n",
  };
}

/** Applies the project's line ends and front matter padding to a new file's text. */
export function styled(text: string, { padFrontmatter, lineEnd }: Style): string {
  const padded = padFrontmatter
    ? text.replace(/^---\n([\s\S]*?)\n---\n/, "---\n\n$1\n\n---\n")
    : text;
  return padded.replaceAll("\n", lineEnd);
}

/**
 * Avoid arrays in `value`: formatters refold those by line width, while they leave an expanded
 * object as it is.
 */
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
