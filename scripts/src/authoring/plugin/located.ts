import { isObject } from "../../store/json-values.ts";
import type { KeyPath } from "../../store/schema-problems.ts";

/** A value from a JSON or YAML file, which can tell the line of any key inside it. */
export interface Located {
  file: string;
  data: unknown;
  lineOf(keys: KeyPath): number | undefined;
}

export function childOf({ file, data, lineOf }: Located, key: string | number): Located {
  const child = typeof data === "object" && data !== null ? Reflect.get(data, key) : undefined;
  return { file, data: child, lineOf: (keys) => lineOf([key, ...keys]) };
}

export function elementsOf(list: Located): Located[] {
  return Array.isArray(list.data) ? list.data.map((_, at) => childOf(list, at)) : [];
}

export function entriesOf(record: Located): [string, Located][] {
  return Object.keys(isObject(record.data) ? record.data : {}).map((key) => [
    key,
    childOf(record, key),
  ]);
}
