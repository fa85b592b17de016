const text = { type: "string" } as const;
const list = { type: ["string", "array"], items: text } as const;
const flag = { enum: [true, false, "true", "false", "yes", "no"] } as const;

/** The frontmatter of a skill, and of a command: the host treats the two alike. */
export default {
  type: "object",
  additionalProperties: false,
  properties: {
    name: text,
    description: text,
    when_to_use: text,
    // `[file]` without quotes is a list, which the host shows as it was typed.
    "argument-hint": { type: ["string", "array"] },
    arguments: list,
    "allowed-tools": list,
    "disallowed-tools": list,
    "disable-model-invocation": flag,
    "user-invocable": flag,
    model: text,
    effort: { type: ["string", "integer"] },
    context: { enum: ["fork", "inline"] },
    agent: text,
    background: flag,
    hooks: { type: "object" },
    paths: list,
    shell: { enum: ["bash", "powershell"] },
    version: { type: ["string", "number"] },
    license: text,
    compatibility: text,
    metadata: { type: "object" },
  },
} as const;
