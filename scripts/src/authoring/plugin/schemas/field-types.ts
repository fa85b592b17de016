export const stringField = { type: "string" } as const;

/** The host also takes a list that is written as one string. */
export const stringOrList = { type: ["string", "array"], items: stringField } as const;
