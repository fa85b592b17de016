import { existsSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../errors/causes.ts";
import { readUserFile } from "../store/files.ts";
import { refuseNewer } from "../store/json-lines.ts";
import type { JsonObject } from "../store/json-values.ts";
import { isObject } from "../store/json-values.ts";
import { POLICY_DIR } from "../store/layout.ts";
import { clip, oneLine } from "../text/phrases.ts";
import { DEFAULTS } from "./defaults.ts";
import { type FileRule, projectRules } from "./policy-rules.ts";
import type { GuardPolicy } from "./types.ts";

// The file is validated by this code rather than by the published schema, for speed: outside a
// session, this runs before most tool calls.

const POLICY_FILE = `${POLICY_DIR}/blocked-commands.json`;
const LISTS = ["regenerable", "output-folders", "secrets", "protected-branches"] as const;
const KEYS: readonly string[] = ["$schema", "version", "rationale", "rules", ...LISTS];

const isText = (value: unknown): value is string => typeof value === "string";
const isTexts = (value: unknown): value is string[] => Array.isArray(value) && value.every(isText);
const quote = (value: unknown): string => clip(JSON.stringify(value), 60);

/** Accepts comments and trailing commas, since editors allow them in settings files. */
function parseLeniently(text: string): unknown {
  // Both patterns below also match strings, so that a `//` or a comma inside one is left alone.
  const blankUnlessString = (match: string): string =>
    match.startsWith('"') ? match : match.replace(/[^\n]/g, " ");

  try {
    return JSON.parse(text);
  } catch {
    const uncommented = text.replace(
      /"(?:\\.|[^"\\])*"?|\/\/[^\n]*|\/\*.*?(?:\*\/|$)/gs,
      blankUnlessString,
    );
    return JSON.parse(uncommented.replace(/"(?:\\.|[^"\\])*"?|,(?=\s*[\]}])/gs, blankUnlessString));
  }
}

function ruleProblem(entry: JsonObject): string | undefined {
  const { id, severity = "block" } = entry;
  if (!isText(id) || id === "") return 'it has no "id"';
  if (!isText(severity) || !/^(block|ask|warn|off)$/.test(severity)) {
    return `its severity ${quote(severity)} is not one of block, ask, warn, off`;
  }

  const notText = ["pattern", "rationale", "alternative"].find(
    (key) => key in entry && !isText(entry[key]),
  );
  if (notText) return `its "${notText}" is not text`;

  const notList = ["patterns", "target-denylist", "modes", "path-allowlist"].find(
    (key) => key in entry && !isTexts(entry[key]),
  );
  if (notList) return `its "${notList}" is not a list of texts`;

  const matchesSomething = entry.pattern || entry.patterns || entry["target-denylist"];
  return matchesSomething || DEFAULTS.rules.some((rule) => rule.id === id)
    ? undefined
    : `${quote(id)} is no default rule, and it has no "pattern"`;
}

function usableRules(entries: unknown, warn: (message: string) => void): FileRule[] {
  if (!Array.isArray(entries)) throw new Error('"rules" is not a list');

  const rules: FileRule[] = [];
  entries.forEach((entry: unknown, at) => {
    const fields = Object.entries(isObject(entry) ? entry : {});
    const rule = Object.fromEntries(fields.filter(([, value]) => value !== null));
    if (isText(rule.id)) rule.id = rule.id.trim();
    if (isText(rule.severity)) rule.severity = rule.severity.trim().toLowerCase();

    const problem = ruleProblem(rule);
    if (problem) warn(`rule ${at + 1} is ignored: ${problem}.`);
    else rules.push(rule as FileRule);
  });
  return rules;
}

function policyFrom(file: unknown): GuardPolicy {
  if (!isObject(file)) throw new Error("it is not a JSON object");

  refuseNewer("it", file.version, DEFAULTS.version);
  const warnings: string[] = [];

  const warn = (message: string): void => {
    if (warnings.length < 10) warnings.push(`${POLICY_FILE}: ${message}`);
  };

  const added = (key: (typeof LISTS)[number]): string[] => {
    const list = file[key] ?? [];
    if (isTexts(list)) {
      return list
        .map((glob) => glob.trim().replace(/\/$/, ""))
        .filter((glob) => !DEFAULTS[key].includes(glob));
    }

    warn(`"${key}" is ignored: it is not a list of texts.`);
    return [];
  };

  for (const key of Object.keys(file)) {
    if (!KEYS.includes(key)) warn(`${quote(key)} is not a known key.`);
  }

  const entries = usableRules(file.rules ?? [], warn);
  // Skip temp folders and variables such as `$TMPDIR`. The built-in rule already allows deletion
  // there, and still protects a project that is itself inside a temp folder.
  const allowlisted = entries
    .flatMap((entry) => entry["path-allowlist"] ?? [])
    .filter((folder) => !/^(\$|(\/private)?(\/var)?\/tmp\/?$)/.test(folder))
    .map((folder) => `${folder.replace(/\/$/, "")}/**`);

  return {
    rules: projectRules(entries),
    regenerable: [...added("regenerable"), ...added("output-folders"), ...allowlisted],
    secrets: added("secrets"),
    protectedBranches: added("protected-branches"),
    warnings,
  };
}

/**
 * Reads the project's changes to the default policy. If the file is unusable, the defaults apply
 * and `warnings` says why.
 */
export function loadGuardPolicy(root: string): GuardPolicy {
  try {
    const path = join(root, POLICY_FILE);
    const file = existsSync(path) ? readUserFile(path) : undefined;
    const policy = policyFrom(file ? parseLeniently(file.text) : {});

    if (file?.encoding === "windows-1252") {
      policy.warnings.push(
        `${POLICY_FILE} is not UTF-8, and was read as Windows-1252. Save it as UTF-8.`,
      );
    }
    return policy;
  } catch (cause) {
    const why = clip(oneLine(messageOf(cause)), 200);
    return {
      ...policyFrom({}),
      warnings: [`${POLICY_FILE} cannot be used (${why}). The default rules are in force.`],
    };
  }
}
