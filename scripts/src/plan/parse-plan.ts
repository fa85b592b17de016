import { type Problem, problemsError, WavegateError } from "../errors/wavegate-error.ts";
import { withCompanions } from "../scope/companions.ts";
import { normalizePattern } from "../scope/pattern.ts";
import { isObject } from "../store/json-values.ts";
import { formatKeyPath, schemaProblems } from "../store/schema-problems.ts";
import { parseLocated } from "../store/yaml-document.ts";
import { oneLine } from "../text/phrases.ts";
import { checkTasks, type PlanRules } from "./check-tasks.ts";
import type { PlanInput } from "./plan.schema.ts";
import validate from "./plan.schema.ts?validator";
import { tidyInput, tidyText } from "./tidy-input.ts";
import type { Criterion, Plan, Task } from "./types.ts";

const TASK_LIMIT = 1000;

/** A screen is judged like any criterion in words, so it gets some if the plan gave none. */
function withStatement(criterion: Criterion): Criterion {
  const { screen, says } = criterion;
  if (screen === undefined || says !== undefined) return criterion;
  return {
    ...criterion,
    says: `The page "${screen}" shows what was asked for, and no other change.`,
  };
}

function toTask(input: PlanInput["tasks"][number]): Task {
  const patterns = (input.paths ?? [])
    .map(normalizePattern)
    .filter((result) => "pattern" in result)
    .map(({ pattern }) => pattern);
  const paths = [...new Set(patterns)];

  return {
    id: input.id,
    kind: "work",
    title: oneLine(input.title),
    role: input.role,
    issue: input.issue ?? null,
    paths,
    writes: withCompanions(paths),
    needs: [...new Set(input.needs)],
    ...(input.replaces && { replaces: input.replaces }),
    brief: input.brief ?? "",
    accept: (input.accept ?? []).map(withStatement),
    agent: input.agent ?? null,
    model: input.model ?? null,
    git: input.git ?? false,
    ...(input.isolate !== undefined && { isolate: input.isolate }),
    ...(input.restore && { restore: input.restore }),
    ...(input.declares && { declares: input.declares }),
  };
}

/** Reads a plan in YAML or JSON, or throws one error with every problem in it. */
export function parsePlan(text: string, file: string, rules: PlanRules, hint: string): Plan {
  const invalid = (problems: Problem[]): WavegateError =>
    problemsError("invalid-plan", "The plan", problems, hint);
  const document = parseLocated(tidyText(text), file);
  if (document.problems.length > 0) throw invalid(document.problems);

  const input = tidyInput(document.data);
  if (!isObject(input)) {
    throw invalid([{ file, line: 1, message: 'A plan is a map with "goal" and "tasks".' }]);
  }
  if (Array.isArray(input.tasks) && input.tasks.length > TASK_LIMIT) {
    throw new WavegateError(
      "too-large",
      `${file} has ${input.tasks.length} tasks; the limit is 1,000.`,
      { hint: `Split the work over several sessions. ${hint}` },
    );
  }

  const violations = [...schemaProblems(validate, input), ...checkTasks(input, rules)];
  if (violations.length > 0) {
    const problems = violations.map(({ keys, message }) => ({
      file,
      line: document.lineOf(keys) ?? 1,
      path: formatKeyPath(keys) || undefined,
      message,
    }));
    throw invalid(problems.sort((a, b) => a.line - b.line));
  }

  const { goal, message, tasks } = input as PlanInput;
  return { goal: oneLine(goal), ...(message && { message }), tasks: tasks.map(toTask) };
}
