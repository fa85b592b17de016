import { stringField, stringOrList } from "./field-types.ts";

export default {
  type: "object",
  additionalProperties: false,
  properties: {
    name: stringField,
    description: stringField,
    tools: stringOrList,
    disallowedTools: stringOrList,
    skills: stringOrList,
    model: stringField,
    effort: { type: ["string", "integer"] },
    maxTurns: { type: "integer", minimum: 1 },
    memory: { enum: ["user", "project", "local"] },
    background: { enum: [true, false, "true", "false"] },
    isolation: { enum: ["worktree", "remote"] },
    color: stringField,
    initialPrompt: stringField,
    permissionMode: {
      enum: ["default", "acceptEdits", "auto", "dontAsk", "bypassPermissions", "plan"],
    },
    hooks: { type: "object" },
    mcpServers: { type: ["array", "object"] },
  },
} as const;
