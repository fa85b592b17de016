import type { ErrorObject, ValidateFunction } from "ajv";
import type { Problem } from "../errors/wavegate-error.ts";
import { didYouMean } from "../text/nearest.ts";
import { clip } from "../text/phrases.ts";

export type KeyPath = (string | number)[];

export interface SchemaProblem extends Problem {
  /** For finding the line in the source document. */
  keys: KeyPath;
}

/** `["tasks", 2, "role"]` as `tasks[2].role`. */
export function formatKeyPath(keys: KeyPath): string {
  const segments = keys.map((key, at) => {
    if (typeof key === "number") return `[${key}]`;
    return at === 0 ? key : `.${key}`;
  });
  return segments.join("");
}

/** The JSON Pointer `/tasks/2/role` as `["tasks", 2, "role"]`. */
function parsePointer(pointer: string): KeyPath {
  return pointer
    .split("/")
    .slice(1)
    .map((key) =>
      /^\d+$/.test(key) ? Number(key) : key.replaceAll("~1", "/").replaceAll("~0", "~"),
    );
}

function explain({ keyword, params, message, data, parentSchema }: ErrorObject): string {
  const got = clip(JSON.stringify(data) ?? "nothing", 60);
  switch (keyword) {
    case "additionalProperties": {
      const key = String(params.additionalProperty);
      const knownKeys = Object.keys(parentSchema?.properties ?? {});
      return `"${key}" is not a known key.${didYouMean(key, knownKeys)}`;
    }
    case "required":
      return `"${params.missingProperty}" is missing.`;
    case "enum":
      return `${got} is not one of: ${(params.allowedValues as unknown[]).join(", ")}.`;
    case "pattern":
      return `${got} is not allowed. ${parentSchema?.description ?? message}`;
    default:
      return `${message}, but is ${got}.`;
  }
}

/** Every way in which `data` breaks a schema, in words for the person who wrote it. */
export function schemaProblems(validate: ValidateFunction, data: unknown): SchemaProblem[] {
  if (validate(data)) return [];

  return (validate.errors ?? []).map((error) => {
    const keys = parsePointer(error.instancePath);
    const unknownKey =
      error.keyword === "additionalProperties" ? [String(error.params.additionalProperty)] : [];
    return {
      keys: [...keys, ...unknownKey],
      path: formatKeyPath(keys) || undefined,
      message: explain(error),
    };
  });
}
