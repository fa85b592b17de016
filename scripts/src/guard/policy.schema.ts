import type { FromSchema } from "json-schema-to-ts";

const text = { type: "string", minLength: 1 } as const;
const texts = { type: "array", items: text } as const;

const schema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  $id: "blocked-commands.schema.json",
  title: "Wavegate guard policy",
  description: "What a project adds to the default policy, or relaxes in it.",
  type: "object",
  properties: {
    $schema: text,
    version: { type: ["integer", "string"] },
    rationale: { type: "string" },
    rules: {
      type: "array",
      items: {
        type: "object",
        required: ["id"],
        properties: {
          id: { ...text, description: "The id of a default rule to change, or a new one." },
          severity: { enum: ["block", "ask", "warn", "off"], default: "block" },
          pattern: {
            ...text,
            description: "A program, its subcommands and its options; or a phrase of SQL.",
          },
          patterns: texts,
          rationale: { type: "string", description: "Why. The agent is told." },
          alternative: {
            type: "string",
            description: "A safe way to the same end. The agent is told.",
          },
          type: { enum: ["command", "redirect-truncate", "path-delete"] },
          "target-denylist": {
            ...texts,
            description: "Globs of the files that a rule with a type protects.",
          },
          modes: { type: "array", items: { enum: ["truncate", "append"] } },
          "path-allowlist": {
            ...texts,
            description: "Folders in which recursive deletion passes.",
          },
        },
      },
    },
    regenerable: { ...texts, description: "Globs of paths that may be deleted recursively." },
    "output-folders": {
      ...texts,
      description: "Names of folders that hold build output. A project's count anywhere.",
    },
    secrets: {
      ...texts,
      description: "Globs of files that no tool may write. A leading ! exempts.",
    },
    "protected-branches": {
      ...texts,
      description: "Globs of branches that not even --force-with-lease may rewrite.",
    },
  },
} as const;

export default schema;
export type PolicyFile = FromSchema<typeof schema, { keepDefaultedPropertiesOptional: true }>;
