import { isAbsolute } from "node:path";
import { resolveTarget } from "../scope/resolve-target.ts";
import { isUnresolved } from "./marks.ts";
import { locate } from "./paths.ts";

/** `locate` drops `..` as text, but the system follows links first. Where that ends elsewhere, the `..` is put back. */
export function throughLinks(cwd: string, word: string, located: string): string {
  if (!/(^|\/)\.\.(\/|$)/.test(word)) return located;
  const spelt = isAbsolute(word) ? word : `${cwd}/${word}`;
  const tidy = locate(cwd, word);
  if (isUnresolved(spelt) || isUnresolved(tidy) || !located.startsWith(tidy)) return located;
  return resolveTarget(spelt) === resolveTarget(tidy)
    ? located
    : spelt + located.slice(tidy.length);
}
