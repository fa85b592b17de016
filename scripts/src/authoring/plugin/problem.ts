import type { ValidateFunction } from "ajv";
import type { Problem } from "../../errors/wavegate-error.ts";
import { schemaProblems } from "../../store/schema-problems.ts";
import type { Located } from "./located.ts";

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

/**
 * An error stops something from working. A warning is something that the host ignores or only
 * tolerates.
 */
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

export function problemPlace({ file, lineOf }: Located): ProblemPlace {
  return { file, line: lineOf([]) };
}

/**
 * Validates against a schema. Claude Code skips keys that it does not know, so those are only
 * warnings.
 */
export function schemaViolations(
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
