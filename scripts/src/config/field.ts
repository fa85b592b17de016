export const SESSION_TYPES = ["housekeeping", "feature", "deep"] as const;
export type SessionType = (typeof SESSION_TYPES)[number];

/** `6`, or `6 (deep: 18)` as `{default: 6, deep: 18}`. */
export type IntSetting = number | ({ default: number } & { [Type in SessionType]?: number });

export interface Endpoint {
  name: string;
  url: string;
}

export interface Range {
  min: number;
  max?: number;
  /** An upper limit that is itself not allowed. */
  below?: number;
}

/** How a key's text is read. */
export type ValueShape =
  | { kind: "command" | "text" | "list" | "endpoints" }
  | { kind: "flag"; aliases?: Record<string, boolean> }
  | { kind: "integer"; range: Range; auto?: true }
  | { kind: "number"; range: Range; whole: boolean }
  | { kind: "choice"; choices: readonly string[]; aliases?: Record<string, string> }
  | { kind: "map"; names: readonly string[]; of: ValueShape }
  | { kind: "block"; fields: Fields };

export interface Field<Value = unknown> {
  shape: ValueShape;
  default: Value;
  description: string;
  /** The key is accepted and shown, but has no effect. */
  unused?: true;
}

export type Fields = Record<string, Field>;
export type ValuesOf<Table extends Fields> = { [Key in keyof Table]: Table[Key]["default"] };

export function field<Value>(shape: ValueShape, value: Value, description: string): Field<Value> {
  return { shape, default: value, description };
}

export function defaultsOf<Table extends Fields>(fields: Table): ValuesOf<Table> {
  const entries = Object.entries(fields).map(([key, { default: value }]) => [key, value]);
  return Object.fromEntries(entries) as ValuesOf<Table>;
}

export const command = (value: string, description: string): Field<string | null> =>
  field({ kind: "command" }, value, description);
export const text = (value: string, description: string): Field<string> =>
  field({ kind: "text" }, value, description);
export const optionalText = (description: string): Field<string | null> =>
  field({ kind: "text" }, null, description);
export const flag = (
  value: boolean,
  description: string,
  aliases?: Record<string, boolean>,
): Field<boolean> => field({ kind: "flag", aliases }, value, description);
export const list = (value: string[], description: string): Field<string[]> =>
  field({ kind: "list" }, value, description);
export const optionalList = (description: string): Field<string[] | null> =>
  field({ kind: "list" }, null, description);

/** A whole number that may differ by session type. */
export function integer(
  value: number,
  description: string,
  range: Range = { min: 0 },
): Field<IntSetting> {
  return field({ kind: "integer", range }, value, description);
}

/** A whole number that is the same for every session type. */
export function numberField(
  value: number,
  description: string,
  range: Range = { min: 0 },
): Field<number> {
  return field({ kind: "number", range, whole: true }, value, description);
}

export function decimal(
  value: number,
  description: string,
  range: Range = { min: 0 },
): Field<number> {
  return field({ kind: "number", range, whole: false }, value, description);
}

export function choice<const Choice extends string>(
  choices: readonly Choice[],
  value: NoInfer<Choice>,
  description: string,
  aliases?: Record<string, NoInfer<Choice>>,
): Field<Choice> {
  return field({ kind: "choice", choices, aliases }, value, description);
}

export function block<Table extends Fields>(
  description: string,
  fields: Table,
): Field<ValuesOf<Table>> {
  return field({ kind: "block", fields }, defaultsOf(fields), description);
}

export function unused<Value>(base: Field<Value>): Field<Value> {
  return { ...base, unused: true };
}

/**
 * Looks up a key that the user typed. It could be `constructor`, so inherited properties must not
 * match.
 */
export function fieldNamed(fields: Fields, key: string): Field | undefined {
  return Object.hasOwn(fields, key) ? fields[key] : undefined;
}
