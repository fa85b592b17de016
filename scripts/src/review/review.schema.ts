import type { FromSchema } from "json-schema-to-ts";

const text = { type: "string", minLength: 1 } as const;

const schema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  $id: "review.schema.json",
  title: "Wavegate review",
  type: "object",
  required: ["findings"],
  properties: {
    criteria: {
      type: "array",
      description: "One verdict for each `says` criterion that the reviewer was given.",
      items: {
        type: "object",
        required: ["id", "verdict", "evidence"],
        properties: { id: text, verdict: { enum: ["met", "unmet"] }, evidence: text },
      },
    },
    tests: {
      type: "array",
      description: "One verdict for each old test that fails on the new source.",
      items: {
        type: "object",
        required: ["id", "verdict", "evidence"],
        properties: { id: text, verdict: { enum: ["asked-for", "bent"] }, evidence: text },
      },
    },
    findings: {
      type: "array",
      maxItems: 200,
      items: {
        type: "object",
        required: ["severity", "confidence", "file", "line", "message"],
        properties: {
          severity: { enum: ["critical", "high", "medium", "low"] },
          confidence: { type: "integer", minimum: 0, maximum: 100 },
          file: text,
          line: { type: "integer" },
          dimension: text,
          message: { ...text, description: "What goes wrong, and when." },
          fix: { type: "string" },
        },
      },
    },
    alignment: {
      enum: ["aligned", "drift", "mismatch", "unavailable"],
      description: "The verdict of a design review.",
    },
  },
} as const;

export default schema;
export type ReviewInput = FromSchema<typeof schema>;
