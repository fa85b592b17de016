import type { FromSchema } from "json-schema-to-ts";
import { EXTENSION_POINTS } from "../../engine/extension.ts";

const text = { type: "string", pattern: "\\S", description: "It may not be empty." } as const;
const seconds = { type: "number", exclusiveMinimum: 0 } as const;

const schema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  $id: "extensions.schema.json",
  title: "Wavegate extensions policy",
  type: "object",
  additionalProperties: false,
  properties: {
    $schema: text,
    version: { enum: [1] },
    rationale: { type: "string" },
    timeout: {
      ...seconds,
      description: "Seconds that a command may take, unless it says otherwise.",
    },
    extensions: {
      type: "array",
      description: "Those of one point run in this order.",
      items: {
        type: "object",
        additionalProperties: false,
        required: ["on", "command"],
        properties: {
          name: { ...text, description: "What messages call it. Without one, its command." },
          on: { enum: EXTENSION_POINTS, description: "The point of the loop at which it runs." },
          command: {
            ...text,
            description: "A shell command. It gets JSON on standard input. Exit 2 vetoes.",
          },
          timeout: { ...seconds, description: "Seconds that this command may take." },
        },
      },
    },
  },
} as const;

export default schema;
export type ExtensionsInput = FromSchema<typeof schema>;
