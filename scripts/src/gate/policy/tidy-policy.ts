import type { JsonObject } from "../../store/json-values.ts";
import { isObject } from "../../store/json-values.ts";

function tidyOption(key: string, value: unknown): unknown {
  if (typeof value !== "string") {
    return key === "scan" && isObject(value) ? tidyOptions(value) : value;
  }

  const word = value.trim().toLowerCase();
  if (key === "kind") return word;
  if (["version", "timeout"].includes(key) && /^\d+(\.\d+)?$/.test(word)) return Number(word);
  if (["required", "parallel"].includes(key) && /^(true|false)$/.test(word)) return word === "true";

  return ["paths", "needs", "exclude"].includes(key) ? [value] : value;
}

function mapValues(
  object: JsonObject,
  change: (key: string, value: unknown) => unknown,
): JsonObject {
  const set = Object.entries(object).filter(([, value]) => value !== null);
  return Object.fromEntries(set.map(([key, value]) => [key, change(key, value)]));
}

const tidyOptions = (options: JsonObject): JsonObject => mapValues(options, tidyOption);

/** Fixes what can mean only one thing: null for unset, a quoted number or boolean, one item in place of a list. */
export function tidyPolicy(data: unknown): unknown {
  if (!isObject(data)) return data;
  return mapValues(data, (key, value) =>
    (key === "commands" || key === "checks") && isObject(value)
      ? mapValues(value, (_, check) => (isObject(check) ? tidyOptions(check) : check))
      : tidyOption(key, value),
  );
}
