import type { FromSchema } from "json-schema-to-ts";

const text = { type: "string", minLength: 1 } as const;

const schema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  $id: "prompt-file.schema.json",
  title: "Wavegate prompt file",
  type: "object",
  required: ["goal"],
  additionalProperties: false,
  properties: {
    $schema: text,
    goal: { ...text, description: "What the run is to achieve." },
    context: { description: "What the planner should know: text, a list or a map." },
    expected_outputs: {
      type: "array",
      description: "What has to hold at the end. Each becomes acceptance of a task, word for word.",
      items: {
        type: "object",
        additionalProperties: false,
        minProperties: 1,
        maxProperties: 1,
        properties: {
          run: { ...text, description: "A command that has to exit 0." },
          says: {
            ...text,
            description: "A statement for the critic to judge. Plain text means the same.",
          },
        },
      },
    },
  },
} as const;

export default schema;
export type PromptFile = FromSchema<typeof schema>;
