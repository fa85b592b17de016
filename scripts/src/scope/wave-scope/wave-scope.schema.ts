import type { FromSchema } from "json-schema-to-ts";

const texts = { type: "array", items: { type: "string" } } as const;

const schema = {
  type: "object",
  required: ["wave", "role", "enforcement", "allowedPaths", "blockedCommands"],
  properties: {
    wave: { type: "integer", minimum: 1 },
    role: { type: "string", minLength: 1 },
    enforcement: { enum: ["strict", "warn", "off"] },
    allowedPaths: texts,
    blockedCommands: texts,
    gates: { type: "object", additionalProperties: { type: "boolean" } },
  },
} as const;

export type WaveScope = FromSchema<typeof schema>;
export default schema;
