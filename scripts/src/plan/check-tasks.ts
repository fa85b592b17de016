import { normalizePattern } from "../scope/pattern.ts";
import type { JsonObject } from "../store/json-values.ts";
import { isObject } from "../store/json-values.ts";
import type { KeyPath } from "../store/schema-problems.ts";
import { didYouMean } from "../text/nearest.ts";
import { listSome } from "../text/phrases.ts";
import { sortByNeeds } from "./needs-graph.ts";

export interface PlanProblem {
  keys: KeyPath;
  message: string;
}

export interface PlanRules {
  /**
   * Tasks from an earlier version of the plan that have started. `needs` may name them even if this
   * version does not list them.
   */
  startedIds: readonly string[];
  /** The started tasks that were given up, which `replaces` may name. */
  givenUpIds?: readonly string[];
  /** The pages that the gate's policy names. */
  screens?: readonly string[];
  /** Why an acceptance command may not run, if it may not. */
  refuseCommand(command: string): string | undefined;
  /** Why a task may not have this path, if it may not. */
  refusePath(pattern: string): string | undefined;
}

// These checks also run on a plan that broke the schema, so that every problem is reported at once.
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const textsOf = (value: unknown): string[] =>
  listOf(value).filter((item) => typeof item === "string");

function* pathProblems(task: JsonObject, rules: PlanRules): Generator<PlanProblem> {
  const paths = listOf(task.paths);
  if (task.role === "discovery" && (paths.length > 0 || task.git === true)) {
    yield {
      keys: ["paths"],
      message: "A discovery task is read-only: give it no paths and no git work.",
    };
  } else if (task.git === true && paths.length > 0) {
    yield {
      keys: ["paths"],
      message: "A git task has no paths. Put file changes in a task of their own.",
    };
  } else if (task.role !== "discovery" && task.git !== true && paths.length === 0) {
    yield { keys: ["paths"], message: "A work task needs paths: all that it may write." };
  }

  for (const [at, path] of paths.entries()) {
    if (typeof path !== "string" || path === "") continue;

    const result = normalizePattern(path);
    const message = "problem" in result ? result.problem : rules.refusePath(result.pattern);
    if (message) {
      yield {
        keys: ["paths", at],
        message: message.includes(path) ? message : `"${path}": ${message}`,
      };
    }
  }
}

function screenRefusal(
  page: string,
  task: JsonObject,
  { screens = [] }: PlanRules,
): string | undefined {
  if (screens.length === 0) return 'The gate\'s policy had no "screens" when the session began.';
  if (!screens.includes(page)) {
    return `There is no page named "${page}".${didYouMean(page, screens)} The policy has: ${screens.join(", ")}.`;
  }
  return listOf(task.paths).length === 0 ? '"screen" needs a task that has paths.' : undefined;
}

function* acceptanceProblems(task: JsonObject, rules: PlanRules): Generator<PlanProblem> {
  const accept = listOf(task.accept);
  if (task.role !== "discovery" && accept.length === 0) {
    yield { keys: ["accept"], message: 'A work task needs acceptance, such as "- run: npm test".' };
  }

  for (const [at, criterion] of accept.entries()) {
    if (!isObject(criterion)) continue;

    const hasRun = "run" in criterion;
    const isJudged = "says" in criterion || "screen" in criterion;
    if (hasRun === isJudged) {
      yield {
        keys: ["accept", at],
        message: 'Give each criterion either "run" or "says", or a "screen".',
      };
    }

    const ofScreen =
      typeof criterion.screen === "string" && screenRefusal(criterion.screen, task, rules);
    if (ofScreen) yield { keys: ["accept", at, "screen"], message: ofScreen };

    if (criterion["red-first"] === true && (!hasRun || listOf(task.paths).length === 0)) {
      yield {
        keys: ["accept", at, "red-first"],
        message: '"red-first" needs a "run" command, in a task that has paths.',
      };
    }

    if ("covers" in criterion && task.issue === undefined && task.replaces === undefined) {
      yield {
        keys: ["accept", at, "covers"],
        message: '"covers" names checkboxes of an issue, so its task needs "issue".',
      };
    }

    const refusal =
      typeof criterion.run === "string" ? rules.refuseCommand(criterion.run) : undefined;
    if (refusal) {
      yield { keys: ["accept", at, "run"], message: `The guard refuses this command. ${refusal}` };
    }
  }
}

function* dependencyProblems(tasks: JsonObject[], rules: PlanRules): Generator<PlanProblem> {
  const nodes = tasks.map((task) => ({ id: String(task.id), needs: textsOf(task.needs) }));
  const known = new Set([...nodes.map(({ id }) => id), ...rules.startedIds]);
  const seen = new Set<string>();

  for (const [at, { id, needs }] of nodes.entries()) {
    // Ids become names of files and git refs, and some file systems ignore letter case.
    if (tasks[at]?.id !== undefined && seen.has(id.toLowerCase())) {
      yield { keys: [at, "id"], message: `The id "${id}" is used twice.` };
    }

    seen.add(id.toLowerCase());
    for (const need of needs.filter((candidate) => !known.has(candidate))) {
      yield {
        keys: [at, "needs"],
        message: `No task has the id "${need}".${didYouMean(need, [...known])}`,
      };
    }

    for (const old of textsOf(tasks[at]?.replaces)) {
      if (rules.givenUpIds?.includes(old)) continue;
      yield {
        keys: [at, "replaces"],
        message: `"${old}" is no task that was given up, so it cannot be replaced.`,
      };
    }
  }

  for (const cycle of sortByNeeds(nodes).cycles.slice(0, 20)) {
    const at = nodes.findIndex(({ id }) => id === cycle[0]);
    yield {
      keys: [at, "needs"],
      message: `These tasks need each other in a cycle: ${listSome(cycle, 20)}.`,
    };
  }
}

/** The problems that the JSON Schema cannot express. */
export function checkTasks(plan: unknown, rules: PlanRules): PlanProblem[] {
  const tasks = listOf(isObject(plan) ? plan.tasks : undefined);
  const problems: PlanProblem[] = [];

  for (const [at, task] of tasks.entries()) {
    if (!isObject(task)) continue;
    for (const problem of [...pathProblems(task, rules), ...acceptanceProblems(task, rules)]) {
      problems.push({ ...problem, keys: ["tasks", at, ...problem.keys] });
    }
  }

  // An entry that is no object keeps its place, so that the indexes stay right.
  const objects = tasks.map((task) => (isObject(task) ? task : {}));
  for (const problem of dependencyProblems(objects, rules)) {
    problems.push({ ...problem, keys: ["tasks", ...problem.keys] });
  }

  return problems;
}
