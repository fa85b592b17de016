import { stringField, stringOrList } from "./field-types.ts";

const flag = { enum: [true, false, "true", "false", "yes", "no"] } as const;

/** The frontmatter of a skill, and of a command: the host treats the two alike. */
export default {
  type: "object",
  additionalProperties: false,
  properties: {
    name: stringField,
    description: stringField,
    when_to_use: stringField,
    // `[file]` without quotes is a list, which the host shows as it was typed.
    "argument-hint": { type: ["string", "array"] },
    arguments: stringOrList,
    "allowed-tools": stringOrList,
    "disallowed-tools": stringOrList,
    "disable-model-invocation": flag,
    "user-invocable": flag,
    model: stringField,
    effort: { type: ["string", "integer"] },
    context: { enum: ["fork", "inline"] },
    agent: stringField,
    background: flag,
    hooks: { type: "object" },
    paths: stringOrList,
    shell: { enum: ["bash", "powershell"] },
    version: { type: ["string", "number"] },
    license: stringField,
    compatibility: stringField,
    metadata: { type: "object" },
  },
} as const;
