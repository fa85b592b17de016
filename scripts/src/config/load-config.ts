import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { problemsError } from "../errors/wavegate-error.ts";
import { configEntries } from "./config-entries.ts";
import { type ConfigFile, findConfig } from "./find-config.ts";
import { KEYS } from "./keys.ts";
import { configProblems, configWarnings } from "./messages.ts";
import { type Observation, readValues } from "./read-values.ts";
import { DEFAULT_CONFIG, type SessionConfig } from "./session-config.ts";

export interface ConfigSource {
  file: string;
  line: number;
}

export interface LoadedConfig {
  values: SessionConfig;
  /** The absolute path of the file that was read. */
  file: string | null;
  /**
   * Only keys that the user set. A nested one is there twice: as `vault-sync` and as
   * `vault-sync.mode`.
   */
  sources: { [Key in keyof SessionConfig | `${string}.${string}`]?: ConfigSource };
  warnings: string[];
}

/** Reads a file's Session Config. Throws one error that lists every bad value. */
export function readConfig(found: ConfigFile): LoadedConfig {
  const { file } = found;
  const observations: Observation[] = [];
  const checkRanges = process.env.SO_SKIP_CONFIG_VALIDATION !== "1";
  const values = structuredClone(
    readValues(KEYS, configEntries(found), { observations, checkRanges }),
  ) as SessionConfig;

  const problems = configProblems(file, observations, values.enforcement === "strict");
  if (problems.length > 0) {
    throw problemsError(
      "bad-config",
      "Session Config",
      problems,
      "Fix those lines, then run: wavegate config --explain",
    );
  }

  const set = observations.filter(({ kind }) => kind === "set");
  const sources = Object.fromEntries(
    set.map(({ path, entry }) => [path, { file, line: entry.line }]),
  );
  return { values, file, sources, warnings: configWarnings(found, observations) };
}

/**
 * The Session Config of the project at `root`, or that of `file`. With no file at all, the
 * defaults.
 */
export function loadConfig(root: string, file?: string): LoadedConfig {
  const found = findConfig(root, file);
  const loaded: LoadedConfig = found
    ? readConfig(found)
    : { values: structuredClone(DEFAULT_CONFIG), file: null, sources: {}, warnings: [] };

  const named = process.env.SO_CONFIG_FILE;
  if (file === undefined && named && !existsSync(resolve(root, named))) {
    loaded.warnings.unshift(`SO_CONFIG_FILE names ${resolve(root, named)}, which does not exist.`);
  }
  return loaded;
}
