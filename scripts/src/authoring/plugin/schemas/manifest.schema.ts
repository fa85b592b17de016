const text = { type: "string" } as const;
const paths = { type: ["string", "array"], items: text } as const;
const pathsOrInline = { type: ["string", "array", "object"] } as const;

export default {
  type: "object",
  required: ["name"],
  additionalProperties: false,
  properties: {
    $schema: text,
    name: {
      type: "string",
      pattern: "^[^\\s:/\\\\]+$",
      description: "A name has no spaces, colons or slashes.",
    },
    displayName: text,
    version: text,
    description: text,
    author: {
      type: "object",
      required: ["name"],
      properties: { name: text, email: text, url: text },
    },
    homepage: text,
    repository: text,
    license: text,
    icon: text,
    privacyPolicyUrl: text,
    keywords: { type: "array", items: text },
    defaultEnabled: { type: "boolean" },
    commands: pathsOrInline,
    skills: paths,
    agents: paths,
    outputStyles: paths,
    hooks: pathsOrInline,
    mcpServers: pathsOrInline,
    lspServers: pathsOrInline,
    workflows: paths,
    themes: paths,
    monitors: pathsOrInline,
    dependencies: { type: "array" },
    channels: { type: "array" },
    settings: { type: "object" },
    userConfig: { type: "object" },
    experimental: { type: "object" },
    metadata: { type: "object" },
  },
} as const;
