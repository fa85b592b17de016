import { stringField, stringOrList } from "./field-types.ts";

const pathsOrInline = { type: ["string", "array", "object"] } as const;

export default {
  type: "object",
  required: ["name"],
  additionalProperties: false,
  properties: {
    $schema: stringField,
    name: {
      type: "string",
      pattern: "^[^\\s:/\\\\]+$",
      description: "A name has no spaces, colons or slashes.",
    },
    displayName: stringField,
    version: stringField,
    description: stringField,
    author: {
      type: "object",
      required: ["name"],
      properties: { name: stringField, email: stringField, url: stringField },
    },
    homepage: stringField,
    repository: stringField,
    license: stringField,
    icon: stringField,
    privacyPolicyUrl: stringField,
    keywords: { type: "array", items: stringField },
    defaultEnabled: { type: "boolean" },
    commands: pathsOrInline,
    skills: stringOrList,
    agents: stringOrList,
    outputStyles: stringOrList,
    hooks: pathsOrInline,
    mcpServers: pathsOrInline,
    lspServers: pathsOrInline,
    workflows: stringOrList,
    themes: stringOrList,
    monitors: pathsOrInline,
    dependencies: { type: "array" },
    channels: { type: "array" },
    settings: { type: "object" },
    userConfig: { type: "object" },
    experimental: { type: "object" },
    metadata: { type: "object" },
  },
} as const;
