import { resolve } from "node:path";
import { loadConfig } from "../config/load-config.ts";
import { DEFAULT_CONFIG } from "../config/session-config.ts";
import { problemsError, WavegateError } from "../errors/wavegate-error.ts";
import { readUserFile } from "../store/files.ts";
import { isObject } from "../store/json-values.ts";
import { readableText } from "../text/decode.ts";
import { didYouMean } from "../text/nearest.ts";
import { clip } from "../text/phrases.ts";
import { STANDARD_KINDS } from "./gate-plan.ts";
import { parseJson } from "./policy/parse-json.ts";
import { configuredCommand, type GateOverrides } from "./resolve-gate.ts";

const KEYS = STANDARD_KINDS.map((kind) => `${kind}-command`);
const HINT = `Give --config a JSON object such as '{"test-command": "npm test"}', or the path of a file that holds one.`;

export interface CommandOverrides {
  commands: GateOverrides;
  warnings: string[];
}

function fromJson(text: string, file: string): CommandOverrides {
  const { data, problems, lineOf } = parseJson(text, file);
  if (problems.length > 0) throw problemsError("bad-config", "--config", problems, HINT);
  if (!isObject(data)) {
    throw new WavegateError("bad-config", `${file} is not a JSON object.`, { hint: HINT });
  }

  const commands: GateOverrides = {};
  // The output of parse-config includes default commands that nobody chose. They must not take
  // priority over detected ones.
  const isParsedConfig = "agents-per-wave" in data && "enforcement" in data;
  for (const kind of STANDARD_KINDS) {
    const key = `${kind}-command` as const;
    const value = data[key] ?? undefined;
    if (isParsedConfig && value === DEFAULT_CONFIG[key]) continue;

    // `true` and `false` are shell commands, too.
    if (typeof value === "string" || typeof value === "boolean") {
      commands[kind] = String(value);
    } else if (value !== undefined) {
      problems.push({ file, line: lineOf([key]), message: `${key} must be a command.` });
    }
  }

  if (problems.length > 0) throw problemsError("bad-config", "--config", problems, HINT);

  // The whole output of parse-config may be passed, so only near misses are worth a warning.
  const misspelt = Object.keys(data).filter((key) => !KEYS.includes(key) && didYouMean(key, KEYS));
  return {
    commands,
    warnings: misspelt.map(
      (key) => `${file}: "${key}" is not a known key.${didYouMean(key, KEYS)}`,
    ),
  };
}

/**
 * The commands in the value of `--config`: JSON, a JSON file, or a markdown file with a Session
 * Config.
 */
export function readOverrides(value: string, cwd: string): CommandOverrides {
  if (/^\s*(\{|$)/.test(value)) return fromJson(value, "--config");

  const file = resolve(cwd, value);
  const content = readUserFile(file);
  if (content === undefined) {
    throw new WavegateError(
      "bad-config",
      `--config "${clip(value, 80)}" is neither a JSON object nor a file.`,
      { hint: HINT },
    );
  }
  if (!/\.(md|markdown)$/i.test(file)) return fromJson(readableText(content), value);

  const config = loadConfig(cwd, file);
  const commands = Object.fromEntries(
    STANDARD_KINDS.map((kind) => [kind, configuredCommand(config, kind)]),
  );
  return { commands, warnings: config.warnings };
}
