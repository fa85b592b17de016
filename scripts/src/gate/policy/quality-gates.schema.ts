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

export const DEFAULT_COVERAGE = 80;
export const DEFAULT_COMPLEXITY = 15;
export const DEFAULT_MUTATION_SECONDS = 60;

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

const percentage = { minimum: 0, maximum: 100 } as const;

const computedChecks = {
  coverage: {
    ...computed,
    description: "Asks that the tests run the changed lines.",
    required: ["report"],
    properties: {
      ...ofChangedCode,
      report: {
        ...text,
        type: ["string", "array"],
        items: text,
        minItems: 1,
        description: "The lcov, Cobertura, JaCoCo or Go report that the tests write, or several.",
      },
      changed: { type: "number", ...percentage, default: DEFAULT_COVERAGE },
      total: {
        type: ["boolean", "number"],
        ...percentage,
        description: "true: the total may not fall below the base's. A number: below that.",
      },
    },
  },
  complexity: {
    ...computed,
    description: "Limits the cyclomatic complexity of changed functions.",
    properties: {
      ...ofChangedCode,
      max: { type: "integer", minimum: 1, default: DEFAULT_COMPLEXITY },
    },
  },
  warnings: {
    ...computed,
    description: "Allows no warning that the base does not have.",
    properties: ofChangedCode,
  },
  mutation: {
    ...computed,
    description: "Alters added lines on a scratch copy, and reports what the tests do not notice.",
    properties: {
      ...ofChangedCode,
      seconds: { ...seconds, maximum: 86_400, default: DEFAULT_MUTATION_SECONDS },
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
