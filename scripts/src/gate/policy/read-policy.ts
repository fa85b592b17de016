import { join } from "node:path";
import { describeProblem, type Problem, problemsError } from "../../errors/wavegate-error.ts";
import { readUserFile } from "../../store/files.ts";
import { refuseNewer } from "../../store/json-lines.ts";
import { isObject } from "../../store/json-values.ts";
import { formatKeyPath, type SchemaProblem, schemaProblems } from "../../store/schema-problems.ts";
import { readableText } from "../../text/decode.ts";
import { checkPolicy, isStandardKind, type PolicyCheck, unknownNeeds } from "./check-policy.ts";
import { parseJson } from "./parse-json.ts";
import { POLICY_FILE } from "./policy-file.ts";
import { COMPUTED_KEYS, type ComputedInput, type PolicyInput } from "./quality-gates.schema.ts";
import validate from "./quality-gates.schema.ts?validator";
import { screensProblems } from "./screens-rules.ts";
import { tidyPolicy } from "./tidy-policy.ts";

const POLICY_VERSION = 1;

export interface Policy extends Pick<PolicyInput, "parallel" | "timeout" | "scan"> {
  checks: PolicyCheck[];
  computed: Partial<ComputedInput>;
  warnings: string[];
}

function listChecks({ commands = {}, checks = {} }: PolicyInput): PolicyCheck[] {
  const entries = (section: string, from: NonNullable<PolicyInput["checks"]>): PolicyCheck[] =>
    Object.entries(from).map(([name, entry]) => ({
      ...(typeof entry === "string" ? { command: entry } : entry),
      name,
      keys: [section, name],
    }));
  return [
    ...entries("commands", commands).filter(({ name }) => isStandardKind(name)),
    ...entries("checks", checks),
  ];
}

function listComputed(input: PolicyInput): Partial<ComputedInput> {
  const given = COMPUTED_KEYS.filter((key) => input[key]);
  return Object.fromEntries(given.map((key) => [key, input[key]]));
}

/** For a bad value, `keys` and `path` agree. For an unknown key, `path` is that of its parent. */
const isUnknownKey = ({ keys, path = "" }: SchemaProblem): boolean => formatKeyPath(keys) !== path;

/**
 * The project's gate policy, empty if there is none. An invalid policy is an error, because
 * ignoring it could let the gate pass. Unknown keys alone are only warnings.
 */
export function readPolicy(root: string): Policy {
  const content = readUserFile(join(root, POLICY_FILE));
  const text = content && readableText(content);
  if (!text?.trim()) {
    const warnings = text === undefined ? [] : [`${POLICY_FILE} is empty.`];
    return { checks: [], computed: {}, warnings };
  }

  const { data: written, problems, lineOf } = parseJson(text, POLICY_FILE);
  const data = tidyPolicy(written);

  const refuse = (found: Problem[]): void => {
    if (found.length === 0) return;
    throw problemsError(
      "invalid-policy",
      "The gate policy",
      found,
      `Fix ${POLICY_FILE}, then run the command again.`,
    );
  };

  const locate = ({ keys, path = formatKeyPath(keys), message }: SchemaProblem): Problem => ({
    file: POLICY_FILE,
    line: lineOf(keys) ?? 1,
    path: path || undefined,
    message,
  });

  refuse(problems);
  if (isObject(data)) refuseNewer(POLICY_FILE, data.version, POLICY_VERSION);

  // `true` stands for `{}`, and is checked as that: some keys have an option that must be given.
  for (const key of COMPUTED_KEYS) if (isObject(data) && data[key] === true) data[key] = {};
  const violations = schemaProblems(validate, data);
  refuse(violations.filter((violation) => !isUnknownKey(violation)).map(locate));

  const input = data as PolicyInput;
  const checks = listChecks(input);
  const unknownKeys = violations.map(locate);
  const computed = listComputed(input);
  const broken = [
    ...checkPolicy(checks),
    ...(computed.screens ? screensProblems(computed.screens) : []),
    ...Object.entries(computed).flatMap(([key, { needs }]) => unknownNeeds([key], needs, checks)),
  ].map(locate);

  // A misspelt key is often why something is missing.
  if (broken.length > 0) refuse([...unknownKeys, ...broken]);
  const { parallel, timeout, scan } = input;
  return { checks, computed, parallel, timeout, scan, warnings: unknownKeys.map(describeProblem) };
}
