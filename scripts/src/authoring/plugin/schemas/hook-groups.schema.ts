const text = { type: "string", minLength: 1 } as const;

/** What stands under one event's name. */
export default {
  type: "array",
  items: {
    type: "object",
    required: ["hooks"],
    properties: {
      matcher: { type: "string" },
      hooks: {
        type: "array",
        items: {
          type: "object",
          required: ["type"],
          properties: {
            type: { enum: ["command", "http", "prompt", "agent", "mcp_tool"] },
            command: text,
            args: { type: "array", items: { type: "string" } },
            url: text,
            prompt: text,
            if: text,
            timeout: { type: "number", exclusiveMinimum: 0 },
            async: { type: "boolean" },
          },
        },
      },
    },
  },
} as const;
