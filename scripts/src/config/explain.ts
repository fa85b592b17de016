import type { Field, Fields } from "./field.ts";
import { KEYS } from "./keys.ts";
import type { ConfigSource, LoadedConfig } from "./load-config.ts";

export interface ExplainedKey {
  /** With its parents, as in `vault-sync.mode`. */
  key: string;
  value: unknown;
  source: ConfigSource | "default";
  unused?: true;
}

/** Every key that holds a value. A block is replaced by the keys inside it. */
export function leafKeys(fields: Fields, prefix = ""): [path: string, field: Field][] {
  return Object.entries(fields).flatMap(([name, field]): [string, Field][] =>
    field.shape.kind === "block"
      ? leafKeys(field.shape.fields, `${prefix}${name}.`)
      : [[prefix + name, field]],
  );
}

function valueAt(values: unknown, path: string): unknown {
  return path
    .split(".")
    .reduce((parent, name) => (parent as Record<string, unknown>)[name], values);
}

/** Each value with the place it came from. */
export function explainConfig({ values, sources }: LoadedConfig): ExplainedKey[] {
  return leafKeys(KEYS).map(([key, { unused }]) => ({
    key,
    value: valueAt(values, key),
    source: sources[key as keyof typeof sources] ?? "default",
    ...(unused && { unused }),
  }));
}
