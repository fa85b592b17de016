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
  /** Tasks from an earlier version of the plan that have started, and so may be needed without being listed. */
  startedIds: readonly string[];
  /** Those among them that were given up, and so may be replaced. */
  givenUpIds?: readonly string[];
  /** Why an acceptance command may not run, if it may not. */
  refuseCommand(command: string): string | undefined;
  /** Why a path may not be held, if it may not. */
  refusePath(pattern: string): string | undefined;
}

// These checks also run on a plan that broke the schema, so that every problem is reported at once.
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const textsOf = (value: unknown): string[] =>
  listOf(value).filter((item) => typeof item === "string");

function* pathFaults(task: JsonObject, rules: PlanRules): Generator<PlanProblem> {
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

function* acceptanceFaults(task: JsonObject, rules: PlanRules): Generator<PlanProblem> {
  const accept = listOf(task.accept);
  if (task.role !== "discovery" && accept.length === 0) {
    yield { keys: ["accept"], message: 'A work task needs acceptance, such as "- run: npm test".' };
  }

  for (const [at, criterion] of accept.entries()) {
    if (!isObject(criterion)) continue;

    if ("run" in criterion === "says" in criterion) {
      yield { keys: ["accept", at], message: 'Give each criterion either "run" or "says".' };
    }

    if (
      criterion["red-first"] === true &&
      (!("run" in criterion) || listOf(task.paths).length === 0)
    ) {
      yield {
        keys: ["accept", at, "red-first"],
        message: '"red-first" needs a "run" command, in a task that has paths.',
      };
    }

    const refusal =
      typeof criterion.run === "string" ? rules.refuseCommand(criterion.run) : undefined;
    if (refusal) {
      yield { keys: ["accept", at, "run"], message: `The guard refuses this command. ${refusal}` };
    }
  }
}

function* orderFaults(tasks: JsonObject[], rules: PlanRules): Generator<PlanProblem> {
  const nodes = tasks.map((task) => ({ id: String(task.id), needs: textsOf(task.needs) }));
  const known = new Set([...nodes.map(({ id }) => id), ...rules.startedIds]);
  const seen = new Set<string>();

  for (const [at, { id, needs }] of nodes.entries()) {
    // Ids name files and refs, where letter case may not count.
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

    for (const old of textsOf(tasks[at]?.replaces).filter(
      (other) => !rules.givenUpIds?.includes(other),
    )) {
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

/** The faults that a schema cannot express. */
export function checkTasks(plan: unknown, rules: PlanRules): PlanProblem[] {
  const written = listOf(isObject(plan) ? plan.tasks : undefined);
  const own = written.flatMap((task, at) =>
    isObject(task)
      ? [...pathFaults(task, rules), ...acceptanceFaults(task, rules)].map((f) => ({
          ...f,
          keys: [at, ...f.keys],
        }))
      : [],
  );

  const order = orderFaults(
    written.map((task) => (isObject(task) ? task : {})),
    rules,
  );
  return [...own, ...order].map((fault) => ({ ...fault, keys: ["tasks", ...fault.keys] }));
}
