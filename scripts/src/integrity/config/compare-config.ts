import { posix } from "node:path";
import type { ChangedText } from "../../gate/scan/changed-files.ts";
import type { Weakening } from "../kinds.ts";
import { weakening } from "../weakening.ts";
import { loosenedScripts } from "./package-scripts.ts";
import { LOOSENING_BY_KIND } from "./setting-kinds.ts";
import { readSettings, type ToolSetting } from "./settings.ts";
import { CONFIG_TOOLS, type ConfigTool, type SettingKind, SHARED_FILES } from "./tools.ts";

interface ConfigChange extends ChangedText {
  old: ToolSetting[];
  now: ToolSetting[];
  /** The result of `firstLines`, cached when the file has its first finding. */
  lines?: Map<string, number>;
}

/**
 * One setting of one tool in one folder, gathered from all files, so that moving it between them
 * changes nothing.
 */
interface TrackedSetting {
  name: string;
  kind: SettingKind;
  before: string[];
  after: string[];
  change: ConfigChange;
}

const IMPLIED_BY_STRICT =
  /^(?:strict\w+|alwaysStrict|noImplicit(?:Any|This)|useUnknown\w+|disallow_(?:untyped|incomplete)\w+|check_untyped_defs|warn_(?:return_any|unused\w+|redundant_casts))$/;

export function isConfigFile(path: string): boolean {
  const name = posix.basename(path);
  return SHARED_FILES.test(name) || CONFIG_TOOLS.some(({ ownFiles }) => ownFiles?.test(name));
}

function settingsFor(
  { ownFiles, section }: ConfigTool,
  file: string,
  settings: ToolSetting[],
): ToolSetting[] {
  const name = posix.basename(file);
  if (ownFiles?.test(name)) return settings;
  return SHARED_FILES.test(name) ? settings.filter(({ path }) => section?.test(path)) : [];
}

function track(tool: ConfigTool, changes: readonly ConfigChange[]): TrackedSetting[] {
  const tracked = new Map<string, TrackedSetting>();
  const kinds = Object.entries(tool.settings) as [SettingKind, RegExp][];

  function note(
    change: ConfigChange,
    side: "before" | "after",
    { path, value }: ToolSetting,
  ): void {
    const [kind, pattern] = kinds.find(([, candidate]) => candidate.test(path)) ?? [];
    // ESLint's older names for `ignores` are the same setting.
    const name = pattern?.exec(path)?.[0].replace(/^(?:ignorePatterns|eslintIgnore)$/, "ignores");
    if (!kind || !name) return;

    // Each tsconfig is a project of its own. Other tools merge the config files of one folder.
    const owner = tool.name === "TypeScript" ? change.path : posix.dirname(change.path);
    const key = `${owner}\n${name}`;
    const entry = tracked.get(key) ?? { name, kind, before: [], after: [], change };
    entry[side].push(value);
    if (side === "after") entry.change = change;
    tracked.set(key, entry);
  }

  for (const change of changes) {
    for (const setting of settingsFor(tool, change.oldPath, change.old)) {
      note(change, "before", setting);
    }
    for (const setting of settingsFor(tool, change.path, change.now)) {
      note(change, "after", setting);
    }
  }

  return [...tracked.values()];
}

/** Makes a test for changes that look like loosening but are not. */
function harmlessAmong(all: readonly TrackedSetting[]): (setting: TrackedSetting) => boolean {
  const added = new Set(
    all
      .filter(({ before }) => before.length === 0)
      .map(({ name, after }) => `${name}\n${after.join()}`),
  );
  const strictFiles = new Set(
    all
      .filter(({ name, after }) => name === "strict" && after.includes("true"))
      .map(({ change }) => change),
  );

  return ({ name, kind, before, after, change }) => {
    // In a new file, `skipLibCheck` is what nearly every project sets. And a new extra tsconfig,
    // such as tsconfig.build.json, does not replace the main one.
    if (!change.oldId && (name === "skipLibCheck" || /sconfig\..+\.json$/.test(change.path))) {
      return true;
    }
    // A new maximum adds a limit, except that retries start from none.
    if (kind === "ceiling" && before.length === 0) return !name.startsWith("retr");
    if (after.length > 0) return false;

    // The setting is gone from this file. It may have moved to a base config, or be implied now.
    const movedToBase = added.has(`${name}\n${before.join()}`);
    return movedToBase || (strictFiles.has(change) && IMPLIED_BY_STRICT.test(name));
  };
}

/** The line on which each word first stands. */
function firstLines(text: string): Map<string, number> {
  const words = text
    .split("\n")
    .flatMap((line, at) =>
      line.split(/["'\s=]+/).map((word) => [word.replace(/:$/, ""), at + 1] as const),
    );
  return new Map(words.reverse());
}

function finding(change: ConfigChange, name: string, subject: string, how: string): Weakening {
  change.lines ??= firstLines(change.after);
  const lastKey = name.split(" > ").at(-1) ?? name;
  const place = { file: change.path, line: change.lines.get(lastKey) ?? null };
  return weakening("config-loosened", place, `${name}:${how}`, `${subject} ${how}.`);
}

function loosenedSettings(tool: ConfigTool, changes: readonly ConfigChange[]): Weakening[] {
  const settings = track(tool, changes);
  const isHarmless = harmlessAmong(settings);

  const findings: Weakening[] = [];
  for (const setting of settings) {
    const { name, kind, before, after, change } = setting;
    if (before.join("\n") === after.join("\n")) continue;

    const how = LOOSENING_BY_KIND[kind](before, after);
    if (how && !isHarmless(setting)) {
      findings.push(finding(change, name, `The setting "${name}" of ${tool.name}`, how));
    }
  }
  return findings;
}

/** The settings and package scripts that got looser. */
export function loosenedConfig(files: readonly ChangedText[]): Weakening[] {
  const changes: ConfigChange[] = [];
  for (const file of files) {
    const old = readSettings(file.oldPath, file.before);
    const now = readSettings(file.path, file.after);
    if (old && now) changes.push({ ...file, old, now });
  }

  const ofSettings = CONFIG_TOOLS.flatMap((tool) => loosenedSettings(tool, changes));
  const ofScripts = changes
    .filter(({ path }) => posix.basename(path) === "package.json")
    .flatMap((change) =>
      loosenedScripts(change.old, change.now).map(({ name, how }) => ({
        ...finding(change, name, `The script "${name}"`, how),
        final: /^(?:no longer runs anything|now passes)/.test(how),
      })),
    );

  return [...ofSettings, ...ofScripts];
}
