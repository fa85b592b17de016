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
  | { kind: "command" | "text" | "flag" | "list" | "endpoints" }
  | { kind: "integer"; range: Range; auto?: true }
  | { kind: "number"; range: Range; whole: boolean }
  | { kind: "choice"; choices: readonly string[]; aliases?: Record<string, string> }
  | { kind: "map"; names: readonly string[]; of: ValueShape }
  | { kind: "block"; fields: Fields };

export interface Field<Value = unknown> {
  shape: ValueShape;
  default: Value;
  description: string;
  /** Read and printed, but nothing acts on it. */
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

export const command = (value: string, about: string): Field<string | null> =>
  field({ kind: "command" }, value, about);
export const text = (value: string, about: string): Field<string> =>
  field({ kind: "text" }, value, about);
export const optionalText = (about: string): Field<string | null> =>
  field({ kind: "text" }, null, about);
export const flag = (value: boolean, about: string): Field<boolean> =>
  field({ kind: "flag" }, value, about);
export const list = (value: string[], about: string): Field<string[]> =>
  field({ kind: "list" }, value, about);
export const optionalList = (about: string): Field<string[] | null> =>
  field({ kind: "list" }, null, about);

export function integer(
  value: number,
  about: string,
  range: Range = { min: 0 },
): Field<IntSetting> {
  return field({ kind: "integer", range }, value, about);
}

/** A whole number that is the same for every session type. */
export function numberField(
  value: number,
  about: string,
  range: Range = { min: 0 },
): Field<number> {
  return field({ kind: "number", range, whole: true }, value, about);
}

export function decimal(value: number, about: string, range: Range = { min: 0 }): Field<number> {
  return field({ kind: "number", range, whole: false }, value, about);
}

export function choice<const Choice extends string>(
  choices: readonly Choice[],
  value: NoInfer<Choice>,
  about: string,
  aliases?: Record<string, NoInfer<Choice>>,
): Field<Choice> {
  return field({ kind: "choice", choices, aliases }, value, about);
}

export function block<Table extends Fields>(about: string, fields: Table): Field<ValuesOf<Table>> {
  return field({ kind: "block", fields }, defaultsOf(fields), about);
}

export function unused<Value>(kept: Field<Value>): Field<Value> {
  return { ...kept, unused: true };
}

/** Looks a typed key up, which may be anything, `constructor` included. */
export function fieldNamed(fields: Fields, key: string): Field | undefined {
  return Object.hasOwn(fields, key) ? fields[key] : undefined;
}
