import type { FromSchema } from "json-schema-to-ts";
import { screensProperties } from "./screens.ts";

const text = { type: "string", minLength: 1 } as const;
const texts = { type: "array", items: text } as const;
const seconds = { type: "number", exclusiveMinimum: 0 } as const;

const check = {
  type: ["object", "string"],
  description: "A command, or a command with options.",
  minLength: 1,
  additionalProperties: false,
  properties: {
    command: {
      ...text,
      description: "A shell command. Exit 0 passes. `skip` or `none` switches the check off.",
    },
    kind: {
      enum: ["typecheck", "test", "lint", "other"],
      description: "Decides the variants that run it.",
    },
    required: {
      type: "boolean",
      description: "true: a missing tool fails. false: a failure does not block.",
    },
    detect: { ...text, description: "The check runs only where this file exists." },
    cwd: { ...text, description: "The folder to run in." },
    paths: {
      ...texts,
      description: "Where changed files are known, the check runs only if one matches.",
    },
    needs: { ...texts, description: "Checks that must end first." },
    timeout: { ...seconds, description: "Seconds that the command may take." },
    results: {
      ...text,
      description: "A JUnit XML or SARIF file that the command writes, or a folder of them.",
    },
    variants: { type: "object", description: "Accepted from older policies, and not used." },
  },
} as const;

export const DEFAULT_COMPLEXITY = 15;

/** The options of a computed check. `true` stands for `{}`, and `false` switches it off. */
const computed = { type: ["object", "boolean"], additionalProperties: false } as const;
const ofEveryComputed = {
  required: { type: "boolean", description: "Whether a failure blocks." },
  needs: { ...texts, description: "The checks that it depends on." },
} as const;
const ofChangedCode = {
  ...ofEveryComputed,
  exclude: { ...texts, description: "Paths that are not measured." },
} as const;

const computedChecks = {
  complexity: {
    ...computed,
    description: "Limits the cyclomatic complexity of changed functions.",
    properties: {
      ...ofChangedCode,
      max: { type: "integer", minimum: 1, default: DEFAULT_COMPLEXITY },
    },
  },
  screens: {
    ...computed,
    description: "Opens pages in a browser, and compares them with their baselines.",
    properties: { ...ofEveryComputed, ...screensProperties },
  },
} as const;

/** In the order in which they run. */
export const COMPUTED_KEYS = Object.keys(computedChecks) as (keyof typeof computedChecks)[];

const schema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  $id: "quality-gates.schema.json",
  title: "Wavegate quality gate policy",
  type: "object",
  additionalProperties: false,
  properties: {
    $schema: text,
    version: { enum: [1] },
    rationale: { type: "string" },
    commands: {
      type: "object",
      additionalProperties: false,
      properties: { typecheck: check, test: check, lint: check },
    },
    checks: { type: "object", description: "More checks, by name.", additionalProperties: check },
    parallel: {
      type: "boolean",
      description: "false: one check at a time. true: even in a shared build folder.",
    },
    timeout: {
      ...seconds,
      description: "Seconds that a check may take, unless it says otherwise.",
    },
    ...computedChecks,
    scan: {
      type: "object",
      additionalProperties: false,
      properties: {
        exclude: { ...texts, description: "Paths not scanned for debug artifacts and secrets." },
      },
    },
  },
} as const;

export default schema;
export type PolicyInput = FromSchema<typeof schema>;
export type ComputedInput = {
  -readonly [Key in keyof typeof computedChecks]: Exclude<
    FromSchema<(typeof computedChecks)[Key], { keepDefaultedPropertiesOptional: true }>,
    boolean
  >;
};
export type CheckInput = Exclude<FromSchema<typeof check>, string>;
