import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { rulesThatMayMatch } from "../../secrets/secret-hints.ts";

async function maskValue(value: unknown): Promise<unknown> {
  if (typeof value === "string") return maskSecrets(value);
  if (typeof value !== "object" || value === null) return value;
  // Nearly all data has no hint of a secret, and is passed at the cost of one search.
  if (rulesThatMayMatch(JSON.stringify(value)).length === 0) return value;
  if (Array.isArray(value)) return Promise.all(value.map(maskValue));
  const entries = Object.entries(value).map(async ([key, inner]) => [key, await maskValue(inner)]);
  return Object.fromEntries(await Promise.all(entries));
}

/** JSON data with the secrets in each of its strings masked. */
export const maskAll = <T>(data: T): Promise<T> => maskValue(data) as Promise<T>;
