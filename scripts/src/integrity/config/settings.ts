import { parse as parseJsonc } from "jsonc-parser";
import { parse as parseToml } from "smol-toml";
import { parse as parseYaml } from "yaml";
import { argumentsAt, pastBracket } from "../brackets.ts";
import { sourceOf } from "../source-file.ts";

/** One value in a config file. A list gives one setting for each item, all with the list's path. */
export interface ToolSetting {
  /** Keys joined by " > ", since keys may hold dots. */
  path: string;
  value: string;
}

const below = (path: string, key: string): string => (path ? `${path} > ${key}` : key);

function flatten(value: unknown, path = ""): ToolSetting[] {
  if (Array.isArray(value)) return value.flatMap((item) => flatten(item, path));
  if (value === null || value === undefined) return [];
  if (typeof value !== "object") return [{ path, value: String(value) }];
  return Object.entries(value).flatMap(([key, item]) => flatten(item, below(path, key)));
}

function readIni(text: string): ToolSetting[] {
  const settings: ToolSetting[] = [];
  let section = "";
  let key = "";

  for (const line of text.split("\n").filter((row) => !/^\s*(?:[#;]|$)/.test(row))) {
    const [, heading] = /^\[(.+)\]/.exec(line) ?? [];
    const [, name, rest = line] = /^([\w.-]+)\s*[=:](.*)$/.exec(line) ?? [];
    section = heading ?? section;
    key = name ?? key;

    const values = heading
      ? []
      : rest.replace(/\s[#;].*/, "").split(key === "addopts" ? "\n" : ",");

    for (const value of values.map((item) => item.trim()).filter(Boolean)) {
      settings.push({
        path: below(section, key),
        value: value.replace(/^(?:true|false)$/i, (word) => word.toLowerCase()),
      });
    }
  }

  return settings;
}

/**
 * Reads the object literals of a JavaScript config without running it. A computed value is kept as
 * its source text.
 */
function readScript(text: string): ToolSetting[] {
  const { code, uncommented } = sourceOf("config.js", text);
  const unquote = (word: string): string => word.trim().replace(/^(["'`])(.*)\1$/s, "$2");

  function readValue(start: number, end: number, path: string): ToolSetting[] {
    const plain = code.slice(start, end);
    if (path && !/[[{(]/.test(plain)) {
      return [{ path, value: unquote(uncommented.slice(start, end)) }];
    }

    const settings: ToolSetting[] = [];
    for (let at = start; at < end; at++) {
      if (!"[{(".includes(code.charAt(at))) continue;
      const inner = code.endsWith("globalIgnores", at) ? "ignores" : path;
      for (const part of argumentsAt(code, at)) {
        settings.push(...readPart(part.start, part.end, inner, code[at] === "{"));
      }
      at = pastBracket(code, at) - 1;
    }

    return settings;
  }

  function readPart(start: number, end: number, path: string, inObject: boolean): ToolSetting[] {
    const part = code.slice(start, end);

    const key = inObject ? /^\s*(?:[\w$]+|(["']) *\1)\s*:/.exec(part)?.[0] : undefined;
    if (key) {
      const name = unquote(uncommented.slice(start, start + key.length - 1));
      return readValue(start + key.length, end, below(path, name));
    }

    // In ESLint's flat config, a top-level `js.configs.recommended` does what `extends` did.
    const mayBePreset = path === "" || path.endsWith("extends");
    const [, preset] =
      (mayBePreset && /^\s*(?:\.\.\.)?(\w+\.configs\b[\w.]*)\s*$/.exec(part)) || [];
    return preset ? [{ path: path || "extends", value: preset }] : readValue(start, end, path);
  }

  return readValue(0, code.length, "");
}

/** Undefined where the file cannot be parsed, which its own tool will report. */
export function readSettings(file: string, text: string): ToolSetting[] | undefined {
  try {
    if (/\.[cm]?[jt]s$/.test(file)) return readScript(text);
    if (/\.toml$/.test(file)) return flatten(parseToml(text));
    if (/\.(?:ini|cfg|coveragerc|flake8)$/.test(file)) return readIni(text);
    if (/ignore$/.test(file)) {
      return flatten({ ignores: text.split("\n").filter((line) => /^[^#\s!]/.test(line)) });
    }

    // A file such as `.eslintrc` may be JSON or YAML.
    const isJson = /\.jsonc?$/.test(file) || /^\s*[{/]/.test(text);
    return flatten(isJson ? parseJsonc(text) : parseYaml(text));
  } catch {
    return undefined;
  }
}
