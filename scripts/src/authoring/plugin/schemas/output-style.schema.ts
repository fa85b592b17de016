const flag = { enum: [true, false, "true", "false"] } as const;

export default {
  type: "object",
  additionalProperties: false,
  properties: {
    name: { type: "string" },
    description: { type: "string" },
    "keep-coding-instructions": flag,
    "force-for-plugin": flag,
  },
} as const;
