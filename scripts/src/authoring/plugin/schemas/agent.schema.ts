const text = { type: "string" } as const;
const list = { type: ["string", "array"], items: text } as const;

export default {
  type: "object",
  additionalProperties: false,
  properties: {
    name: text,
    description: text,
    tools: list,
    disallowedTools: list,
    skills: list,
    model: text,
    effort: { type: ["string", "integer"] },
    maxTurns: { type: "integer", minimum: 1 },
    memory: { enum: ["user", "project", "local"] },
    background: { enum: [true, false, "true", "false"] },
    isolation: { enum: ["worktree", "remote"] },
    color: text,
    initialPrompt: text,
    permissionMode: {
      enum: ["default", "acceptEdits", "auto", "dontAsk", "bypassPermissions", "plan"],
    },
    hooks: { type: "object" },
    mcpServers: { type: ["array", "object"] },
  },
} as const;
