import type { ValidateFunction } from "ajv";
import type { Problem } from "../../errors/wavegate-error.ts";
import { type KeyPath, schemaProblems } from "../../store/schema-problems.ts";

export type PluginRule =
  | "manifest"
  | "encoding"
  | "frontmatter"
  | "ignored-field"
  | "hook"
  | "mcp-server"
  | "missing-file"
  | "missing-component"
  | "substitution"
  | "cli-call"
  | "duplicate-name"
  | "budget";

/** An error stops something from working. A warning is something that the host ignores or only tolerates. */
export interface PluginProblem extends Problem {
  severity: "error" | "warning";
  rule: PluginRule;
}

export type ProblemPlace = Pick<Problem, "file" | "line" | "path">;

export function error(rule: PluginRule, place: ProblemPlace, message: string): PluginProblem {
  return { severity: "error", rule, ...place, message };
}

export function warning(rule: PluginRule, place: ProblemPlace, message: string): PluginProblem {
  return { severity: "warning", rule, ...place, message };
}

/** A value in a file, and the way back to its lines. */
export interface Located {
  file: string;
  data: unknown;
  lineOf(keys: KeyPath): number | undefined;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function childOf({ file, data, lineOf }: Located, key: string | number): Located {
  const child = typeof data === "object" && data !== null ? Reflect.get(data, key) : undefined;
  return { file, data: child, lineOf: (keys) => lineOf([key, ...keys]) };
}

export function elementsOf(list: Located): Located[] {
  return Array.isArray(list.data) ? list.data.map((_, at) => childOf(list, at)) : [];
}

export function entriesOf(record: Located): [string, Located][] {
  return Object.keys(isRecord(record.data) ? record.data : {}).map((key) => [
    key,
    childOf(record, key),
  ]);
}

export function problemPlace({ file, lineOf }: Located): ProblemPlace {
  return { file, line: lineOf([]) };
}

/** The host skips keys that it does not know, so those are only warnings. */
export function schemaFaults(
  rule: PluginRule,
  validate: ValidateFunction,
  { file, data, lineOf }: Located,
): PluginProblem[] {
  const problems = schemaProblems(validate, data);
  const keywords = (validate.errors ?? []).map(({ keyword }) => keyword);
  return problems.map(({ keys, path, message }, at) => {
    const place = { file, line: lineOf(keys), path };
    return keywords[at] === "additionalProperties"
      ? warning("ignored-field", place, message)
      : error(rule, place, message);
  });
}
