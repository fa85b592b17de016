export const stringField = { type: "string" } as const;

/** In frontmatter, a list may also be written as one string. */
export const stringOrList = { type: ["string", "array"], items: stringField } as const;
