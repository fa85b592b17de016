import { maskSecrets, mayHoldSecret } from "../../secrets/mask-secrets.ts";

/** Base64 can spell a token by chance, and masking that would break the picture. */
const isPicture = (text: string): boolean =>
  text.startsWith("data:image/png;base64,") && !/\s/.test(text);

/** Each string is searched as it is: in JSON, its quotes and line ends would be escaped. */
function hasSecretInside(value: unknown): boolean {
  if (typeof value === "string") return !isPicture(value) && mayHoldSecret(value);
  return typeof value === "object" && value !== null && Object.values(value).some(hasSecretInside);
}

async function maskValue(value: unknown): Promise<unknown> {
  // Nearly all data has no secret, and is passed on without a copy or a promise for each string.
  if (!hasSecretInside(value)) return value;
  if (typeof value === "string") return maskSecrets(value);
  if (Array.isArray(value)) return Promise.all(value.map(maskValue));

  const entries = Object.entries(value as object).map(async ([key, inner]) => [
    key,
    await maskValue(inner),
  ]);
  return Object.fromEntries(await Promise.all(entries));
}

/** JSON data with the secrets in each of its strings masked. */
export const maskAll = <T>(data: T): Promise<T> => maskValue(data) as Promise<T>;
