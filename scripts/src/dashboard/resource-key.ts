import type { ResourceTypes } from "./views.ts";

export type Params = Record<string, string>;

/**
 * Names a resource: its address under /api/ on the server, and the id of its element in an export.
 */
export const resourceKey = (name: keyof ResourceTypes, params: Params = {}): string =>
  `${name}?${new URLSearchParams(params)}`;
