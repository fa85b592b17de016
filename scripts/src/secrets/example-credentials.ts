import { isPlaceholder, looksRandom } from "./credential-values.ts";

const URL_WITH_PASSWORD = /:\/\/(?<user>[^:/\s]*):(?<password>[^@\s]+)@(?<host>\[[^\]]*\]|[\w.-]*)/;
const LOOPBACK =
  /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|0\.0\.0\.0|\[::1?\]|host\.docker\.internal)$/i;
/** Names reserved for examples and tests, and names with no dot, as services in Compose have. */
const NO_PUBLIC_HOST = /^[\w-]*$|(?:^|\.)(?:example\.\w+|example|test|invalid|local)$/i;
const STOCK_PASSWORD =
  /^(?:(?:my|your|test)?[_-]?(?:secret|pass(?:word)?)\d{0,3}|change[_-]?me|example|foo|bar|baz)$/i;
/** How vendors' documentation writes a token, as in `AKIAIOSFODNN7EXAMPLE`. */
const DOCUMENTED_TOKEN = /^\S*(?:EXAMPLE(?:KEY)?|[xX]{16})["']?$/;

const looksGenerated = (password: string): boolean =>
  looksRandom(password) ||
  (password.length >= 12 && [/\d/, /[a-z]/, /[A-Z]/].every((sort) => sort.test(password)));

/** Whether something with the shape of a secret opens nothing: an example, or a local service. */
export function isExampleCredential(text: string): boolean {
  const { password, host = "" } = URL_WITH_PASSWORD.exec(text)?.groups ?? {};
  if (password === undefined) return DOCUMENTED_TOKEN.test(text.split(/[\s=:]/).at(-1) ?? "");
  if (LOOPBACK.test(host) || isPlaceholder(password) || STOCK_PASSWORD.test(password)) return true;

  // A real password is sometimes pasted with only its host replaced.
  return NO_PUBLIC_HOST.test(host) && !looksGenerated(password);
}
