const name = { type: "string", pattern: "^\\S+$", description: "A name has no spaces." } as const;

export default {
  type: "object",
  required: ["name", "owner", "plugins"],
  properties: {
    name,
    owner: { type: "object", required: ["name"], properties: { name: { type: "string" } } },
    plugins: {
      type: "array",
      items: {
        type: "object",
        required: ["name", "source"],
        properties: {
          name,
          source: { type: ["string", "object"], required: ["source"] },
          version: { type: "string" },
        },
      },
    },
  },
} as const;
