import { isObject, type JsonObject } from "../../store/json-values.ts";
import { tidyScreens } from "./screens-rules.ts";

const NUMBERS = ["version", "timeout", "max", "changed", "total", "seconds"];

const SWITCHES = ["required", "parallel", "total", "complexity", "warnings", "mutation"];

function tidyOption(key: string, value: unknown): unknown {
  if (typeof value !== "string") {
    return isObject(value) ? tidyOptions(value) : value;
  }

  const word = value.trim().toLowerCase();
  if (key === "kind") return word;
  if (NUMBERS.includes(key) && /^\d+(\.\d+)? ?%?$/.test(word)) return Number.parseFloat(word);
  if (SWITCHES.includes(key) && /^(true|false)$/.test(word)) return word === "true";

  return ["paths", "needs", "exclude"].includes(key) ? [value] : value;
}

function mapNonNull(
  object: JsonObject,
  change: (key: string, value: unknown) => unknown,
): JsonObject {
  const entries = Object.entries(object).filter(([, value]) => value !== null);
  return Object.fromEntries(entries.map(([key, value]) => [key, change(key, value)]));
}

const tidyOptions = (options: JsonObject): JsonObject => mapNonNull(options, tidyOption);

/**
 * Corrects slips that can mean only one thing: null for unset, a quoted number or boolean, one item
 * in place of a list.
 */
export function tidyPolicy(data: unknown): unknown {
  if (!isObject(data)) return data;

  return mapNonNull(data, (key, value) => {
    if (key === "screens" && isObject(value)) return tidyScreens(value);
    const holdsChecks = key === "commands" || key === "checks";
    if (!holdsChecks || !isObject(value)) return tidyOption(key, value);
    return mapNonNull(value, (_, check) => (isObject(check) ? tidyOptions(check) : check));
  });
}
